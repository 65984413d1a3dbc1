#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A crypto API that lacks BLAKE2b: its module is absent, or out and unable to load.
. ./lib.sh

needs unload
has config:CRYPTO_LIB_BLAKE2B || needs module:blake2b_generic

cd "$(mktemp -d)" || exit
head -c 32 /dev/zero >share
printf '#!/bin/sh\necho "$*" >>%s/asked\nexit 1\n' "$PWD" >no-modprobe
chmod +x no-modprobe

# Unloading skprf lets go of the hashes that it has found.
modprobe -qa sha512 sha3_generic
unload skprf || exit
for name in blake2b_generic blake2b; do
	[ ! -e /sys/module/$name/refcnt ] || unload $name || exit
done
modprobe skprf
at_exit "echo '$(cat /proc/sys/kernel/modprobe)' >/proc/sys/kernel/modprobe"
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

comes_from_the_library() {
	! grep '^name *: blake2b-256$' /proc/crypto &&
		same f23a2e971691e8be4cc52b76c5d7f13ba5da8104e8fb93edeb3768b37b671d4d "$(derive)"
}

lists_both_sizes() {
	skprf info | grep '^hashes.*blake2b-256.*blake2b-512'
}

does_not_pin_the_module() {
	unload skprf && ! grep skprf /proc/crypto && modprobe skprf
}

if has config:CRYPTO_LIB_BLAKE2B; then
	check "the kernel's library gives the model's key" comes_from_the_library
	check "both sizes are listed" lists_both_sizes
	check "skprf can still be unloaded" does_not_pin_the_module
else
	check "a missing hash is refused by name" is_refused_by_name
	check "it is not listed" is_not_listed
	check "modprobe does not run for every call" is_not_asked_for_each_time
	check "it works as soon as its module is loaded" works_once_loaded
fi
finish
