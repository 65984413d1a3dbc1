#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The dm-crypt how-to, run as written; then what it claims of the volume's key.
. ./lib.sh
. ./command.sh
. ./page.sh

needs device change ml-kem module:dm_crypt module:loop program:dmsetup program:keyctl

# The guest has no udev, so dmsetup must make the nodes in /dev/mapper.
export DM_DISABLE_UDEV=1

run_page "$here"/doc/dm-crypt.rst "$work/page"
check_page how-to "$work/page"

cd "$work/page/work" || exit
disk=$(losetup -f)
losetup "$disk" volume.img
openssl pkeyutl -decap -inkey mlkem.key -in mlkem.ct -secret mlkem.secret
openssl pkeyutl -derive -inkey x25519.key -peerkey x25519.ct -out x25519.secret
keyctl padd logon skprf:disk @u <share.bin >/dev/null

combine() {
	skprf combine --hash sha512 --label text:volume-1 \
		--share binfile:mlkem.secret --ciphertext mlkem.ct \
		--share binfile:x25519.secret --ciphertext x25519.ct \
		--share key:disk --ciphertext text:held "$@"
}

# with_key KEY COUNT: how often the text is in the volume, opened with that key.
with_key() {
	dmsetup create again --readonly --table "0 8192 crypt aes-xts-plain64 $1 0 $disk 0" ||
		return
	found=$(grep -c 'attack at dawn' /dev/mapper/again)
	dmsetup remove --retry again && same "$2" "$found"
}

unreadable() {
	message=$(keyctl pipe "$1" 2>&1) && return 1
	matches '*not supported*' "$message"
}

key=$(combine --to-key volume:again)
check "the disk holds no plaintext" same 0 "$(grep -c 'attack at dawn' volume.img)"
check "the right share opens it again" with_key :64:logon:volume:again 1
check "the volume's key cannot be read" unreadable "$key"
keyctl setperm "$key" 0x3f3f3f3f
check "not even with every permission" unreadable "$key"
check "the key that is printed does not open it" with_key "$(combine)" 0

# The model's sealed key is known, so it shows what the logon key holds.
cd "$cases" || exit
skprf derive --share a.bin --share b.bin --length 64 --to-key volume:known >/dev/null
dmsetup create known --table "0 8192 crypt aes-xts-plain64 :64:logon:volume:known 0 $disk 0"
echo 'attack at dawn' | dd of=/dev/mapper/known conv=fsync status=none
dmsetup remove --retry known
check "the stored key is the model's sealed output" with_key "$(cat sealed)" 1

losetup -d "$disk"
keyctl clear @u
finish
