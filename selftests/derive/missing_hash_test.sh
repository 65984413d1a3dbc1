#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A kernel that lacks a hash: BLAKE2b's module is out, and cannot autoload.
. ./lib.sh

needs unload module:blake2b_generic

cd "$(mktemp -d)" || exit
head -c 32 /dev/zero >share
printf '#!/bin/sh\necho "$*" >>%s/asked\nexit 1\n' "$PWD" >no-modprobe
chmod +x no-modprobe

# Unloading skprf lets go of the hashes that it has found.
modprobe -a sha512 sha3_generic blake2b_generic
unload skprf && unload blake2b_generic || exit
modprobe skprf
usual=$(cat /proc/sys/kernel/modprobe)
echo "$PWD/no-modprobe" >/proc/sys/kernel/modprobe

derive() {
	skprf derive --hash blake2b-256 --share binfile:share
}

is_refused_by_name() {
	derive 2>error
	same 1 $? && grep 'blake2b-256' error
}

is_not_listed() {
	skprf info | grep '^hashes' >listed
	grep -q sha3-512 listed && ! grep blake2b listed
}

# Unlimited, each derivation would ask once; allow for a slow machine.
is_not_asked_for_each_time() {
	for _ in 1 2 3 4 5 6 7 8; do
		! derive || return
	done
	asked=$(grep -c 'crypto-blake2b-256$' asked)
	[ "$asked" -ge 1 ] && [ "$asked" -le 4 ]
}

works_once_loaded() {
	modprobe blake2b_generic && derive
}

check "a missing hash is refused by name" is_refused_by_name
check "it is not listed" is_not_listed
check "modprobe does not run for every call" is_not_asked_for_each_time
check "it works as soon as its module is loaded" works_once_loaded
echo "$usual" >/proc/sys/kernel/modprobe
finish
