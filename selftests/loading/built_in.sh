#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# built_in.sh TEMPLATES DEVICE keys|no-keys FIPS: a kernel with skprf in its tree is
# what its options say.  The first two are y, m or n, and the last is 0 or 1.
. ./lib.sh
. ./command.sh

templates=$1 device=$2 keys=$3 fips=$4
cd "$work" || exit
printf %02x $(seq 0 31) >a.hex
printf %02x $(seq 32 63) >b.hex

derive() {
	skprf derive --share hexfile:a.hex --share hexfile:b.hex --context text:example "$@"
}

loads() {
	[ ! -e /dev/skprf ] && modprobe "$1"
}

[ "$fips" = 0 ] || check "the kernel is in FIPS mode" has fips
case $templates$device in
ym) check "the device is a module of its own" loads skprf_device ;;
m?) check "it loads" loads skprf ;;
esac

if [ "$templates" = y ]; then
	check "it is built in" grep /skprf.ko "/lib/modules/$(uname -r)/modules.builtin"
	check "it started without a complaint" same "" "$(dmesg | grep 'skprf: ')"
fi
if [ "$device" = n ]; then
	check "there is no device" [ ! -e /dev/skprf ]
	finish
fi

check "it derives" prints "$example" derive
check "it multiplexes" prints "$(printf a | sha256sum | cut -c-64)" \
	given '0 61\n' skprf mux --oracle 1:hash:sha256
if [ "$keys" = keys ]; then
	check "it stores a key" derive --to-share built-in
else
	check "it says that keys are missing" fails CONFIG_KEYS derive --to-key test:built-in
fi
finish
