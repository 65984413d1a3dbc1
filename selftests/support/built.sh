# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# Builds the library and the command for this machine, into $built.

built=$(cd .. && realpath -m "${SKPRF_BUILD:-build}/host-tools")

tools_make() {
	make -s -C ../tools O="$built" "$@"
}

../tools/vm/need.sh make gcc libc6-dev && tools_make all >&2 || exit
PATH=$built:$PATH
