#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The example consumer, built apart from skprf against its installed headers.
. ./lib.sh

needs unload module:skprf_consumer

agreements() {
	dmesg | grep -c 'skprf_consumer: the keys agree'
}

brings_skprf_in() {
	before=$(agreements)
	rmmod skprf && ! grep -q skprf /proc/crypto &&
		modprobe skprf_consumer &&
		[ -d /sys/module/skprf ] &&
		grep -q '^name *: skprf(sha256)$' /proc/crypto &&
		same $((before + 1)) "$(agreements)"
}

holds_skprf() {
	! rmmod skprf && rmmod skprf_consumer && unload skprf
}

check "modprobe of the consumer loads skprf, and its keys agree" brings_skprf_in
check "skprf stays until the consumer has gone" holds_skprf
finish
