#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The standard modes with shares and salts in kernel keys, and into each destination.
if [ -z "${in_own_session:-}" ] && command -v keyctl >/dev/null; then
	in_own_session=1 exec keyctl session - "$0"
fi
. ./lib.sh
. ./command.sh
. ./records.sh

needs device program:keyctl

at_exit "keyctl clear @s"
cd "$cases" || exit
for use in hkdf: onestep: ""; do
	keyctl padd skprf "${use}share" @s <a.bin
	keyctl padd skprf "${use}salt" @s <b.bin
done >/dev/null

# derive MODE OPTION...: from a held share, a fresh one and, if the mode has one, a held salt.
derive() {
	case $1 in
	hkdf-extract) inputs="--salt key:hkdf:salt" ;;
	hkdf | onestep-hmac) inputs="--salt key:${1%-*}:salt --context text:example" ;;
	*) inputs="--context text:example" ;;
	esac
	# shellcheck disable=SC2086
	skprf derive --share "key:${1%-*}:share" --share binfile:b.bin $inputs --mode "$@"
}

# stores PROOF OPTION PREFIX COMMAND...: concat gives PROOF from the key that COMMAND stores.
stores() {
	proof=$1 option=$2 name=stored$results
	description=$3$name
	shift 3
	"$@" "$option" "$description" --keyring @s >/dev/null &&
		prints "$proof" skprf derive --share "key:$name"
}

# A file system names a key by a hash of its bytes.
provisions() {
	identifier=$1
	shift
	serial=$("$@" --to-fscrypt "stored$results" --keyring @s) &&
		matches "*identifier $identifier" "$(xfs_io -c "add_enckey -k $serial" "$work/disk")"
}

fscrypt="change config:FS_ENCRYPTION module:loop module:ext4 program:mke2fs program:xfs_io"
# shellcheck disable=SC2086
if has $fscrypt; then
	modprobe -a loop ext4
	mkdir "$work/disk"
	mke2fs -q -t ext4 -b 4096 -O encrypt,^has_journal "$work/image" 1M >/dev/null &&
		mount -t ext4 -o loop "$work/image" "$work/disk" &&
		at_exit "umount '$work/disk'"
	no_fscrypt=
else
	no_fscrypt=$lacking
fi

# reaches_all TITLE KEY PROOF IDENTIFIER COMMAND...: the same bytes go to every destination.
reaches_all() {
	title=$1 key=$2 proof=$3 identifier=$4
	shift 4
	check "$title to the caller" prints "$key" "$@"
	check "$title to a logon key" stores "$proof" --to-key skprf: "$@"
	check "$title to a share" stores "$proof" --to-share "" "$@"
	if [ "$no_fscrypt" ]; then
		report skip "$title to fscrypt: $no_fscrypt"
	else
		check "$title to fscrypt" provisions "$identifier" "$@"
	fi
}

# The file "held" calls these three.
mode() {
	reaches_all "$@" derive "$1" --length 32
}

suite() {
	reaches_all "$@" skprf combine --suite "$1" --share a.bin --share binfile:b.bin
}

chain() {
	check "extract to a share, then expand from it" extracts_and_expands "$1"
}

extracts_and_expands() {
	serial=$(skprf derive --mode hkdf-extract --hash sha384 --share key:hkdf:share \
		--share binfile:b.bin --to-share hkdf:session --keyring @s) &&
		! keyctl pipe "$serial" &&
		prints "$1" skprf derive --mode hkdf-expand --hash sha384 \
			--share key:hkdf:session --context text:example --length 100
}

# shellcheck source=/dev/null
. "$records/held"
checked_some "the held shares" "$results"

# misbound MODE OPTION KEY
misbound() {
	check "$3 as $2 in $1" fails "'$3'*$1" skprf derive --mode "$1" --share binfile:b.bin "$2" "key:$3"
}

misbound hkdf --share share
misbound hkdf-expand --share onestep:share
misbound onestep --share hkdf:share
misbound concat --share hkdf:share
misbound hkdf-extract --salt salt
misbound onestep-hmac --salt hkdf:salt
finish
