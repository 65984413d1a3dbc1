#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# skprf takes encrypted keys, and the parts of the kernel that take keys refuse its own.
. ./own_session.sh
. ./lib.sh
. ./command.sh

needs device change module:brd module:dm_crypt module:encrypted_keys \
	program:dmsetup program:keyctl
. ./key_commands.sh

stands_alone() {
	modules=$(modinfo -F depends skprf) || return
	! matches "*encrypted*" "$modules" && ! matches "*trusted*" "$modules"
}

check "the module needs neither encrypted nor trusted keys" stands_alone

modprobe -a brd dm_crypt encrypted_keys

# b.bin, as a kernel with CONFIG_USER_DECRYPTED_DATA encrypted it under a.bin
blob="default user:t-master 32 80ce0bdfdaca6842dbf7e3ae46e9e26f004a2283f45ae83d17389d768c6158ba\
39702c2aa8b1abaf24da1499be3205a3b645036eda8fdf17df9345978b1453bd08f5dc6ad9b0ef88c9d23396253b1cae1f"
add user t-master a.bin >/dev/null
keyctl add encrypted skprf:t-sealed "load $blob" @s >/dev/null
keyctl add encrypted t-unmarked "load $blob" @s >/dev/null

derive() {
	skprf derive --share a.bin --share "key:$1" --context text:example
}

check "an encrypted key is a share" prints "$example" derive t-sealed
check "for concat alone" fails "the encrypted key 'skprf:t-sealed' is bound" \
	skprf derive --mode hkdf --share key:t-sealed
check "and only with the prefix" fails "no key 't-unmarked'" derive t-unmarked
keyctl add encrypted skprf:t-both "new user:t-master 32" @s >/dev/null
add user skprf:t-both b.bin >/dev/null
check "a user key is found before it" prints "$example" derive t-both

add skprf t:share b.bin >/dev/null
add logon t:control b.bin >/dev/null
check "a share cannot be the master of an encrypted key" ends 1 "" "add_key: *|" \
	keyctl add encrypted t-under "new skprf:t:share 32" @s

# maps KEY: the mapping is read-only, so the RAM disk is as it was.
maps() {
	dmsetup create --noudevsync --readonly "skprf-test-$$" \
		--table "0 8 crypt aes-xts-plain64 :32:$1 0 /dev/ram0 0" &&
		dmsetup remove --noudevsync --retry "skprf-test-$$"
}

# is_refused KEY CAUSE
is_refused() {
	ends 1 "" "*reload ioctl*$2*" maps "$1"
}

check "dm-crypt takes a logon key" maps logon:t:control
check "but no key of type skprf" is_refused skprf:t:share "Invalid argument"
for type in logon user; do
	check "nor finds it as a $type key" is_refused $type:t:share "Required key not available"
done

finish
