#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# With fips=1, a template from an unsigned module would panic the kernel.
. ./lib.sh

needs fips change

refused() {
	message=$(modprobe skprf 2>&1) && return 1
	same "Key was rejected by service" "${message##*: }"
}

logged() {
	dmesg | grep 'skprf: .*FIPS'
}

absent() {
	[ ! -e /sys/module/skprf ] && [ ! -e /dev/skprf ]
}

check "the unsigned module is refused with EKEYREJECTED" refused
check "the log says why" logged
check "nothing of it is left" absent
finish
