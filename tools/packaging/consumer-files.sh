#!/bin/sh
# SPDX-License-Identifier: MIT
# The headers and symbol versions that a consumer module is built against.
# They belong to one build of skprf.ko, so each kernel has its own.
# Run from the top of the sources, by make and by DKMS:
#
#	keep FOLDER			save Module.symvers, which DKMS discards
#	install SYMVERS /lib/modules/RELEASE
#	remove /lib/modules/RELEASE
set -eu

case $1 in
keep)
	cp Module.symvers "$2/"
	;;
install)
	install -D -m 644 "$2" "$3/skprf/Module.symvers"
	install -D -m 644 -t "$3/skprf/include/crypto" module/include/crypto/*.h
	install -D -m 644 -t "$3/skprf/include/linux" uapi/linux/skprf.h
	;;
remove)
	rm -rf "$2/skprf"
	;;
*)
	echo "$0: unknown action $1" >&2
	exit 2
	;;
esac
