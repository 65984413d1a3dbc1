#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Kernel keys through the skprf command: as shares, and as output.
. ./lib.sh
. ./command.sh

needs device change program:keyctl

cd "$cases" || exit
chmod 666 /dev/skprf

# add TYPE DESCRIPTION FILE: prints the serial.
add() {
	keyctl padd "$1" "$2" @u <"$3"
}

derive() {
	skprf derive --share a.bin --share "key:$1" --context text:example
}

mux() {
	given '0 6578616d706c65\n' skprf mux --oracle "1:prf:sha256:a.bin,key:$1"
}

# both NAME KEY CHECK...: the check holds for derive and for mux.
both() {
	title=$1 key=$2
	shift 2
	check "$title" "$@" derive "$key"
	check "$title, in mux" "$@" mux "$key"
}

# in_new_session COMMAND: with a session keyring that has no link to @u
in_new_session() {
	keyctl session - sh -c "exec 2>&3; $1" 3>&2 2>/dev/null
}

keyctl timeout "$(add logon skprf:expired b.bin)" 1
keyctl revoke "$(add logon skprf:revoked b.bin)"
keyctl setperm "$(add logon skprf:forbidden b.bin)" 0x37010000
head -c 15 b.bin >"$work/15"
{
	add user skprf:user b.bin
	add logon skprf:both b.bin
	add user skprf:both a.bin
	add user skprf:revoked b.bin
	add logon other:plain b.bin
	add user plain b.bin
	add logon skprf:short "$work/15"
	as_user "keyctl padd logon skprf:theirs @u <b.bin"
} >/dev/null

both "a user key" user prints $example
both "a logon key comes first" both prints $example
both "a key without the prefix" plain fails "no logon or user key 'skprf:plain'"
both "another user's key" theirs fails "no logon or user key 'skprf:theirs'"
both "a revoked key, with no falling back" revoked fails "'skprf:revoked' has been revoked"
both "a key that may not be searched" forbidden fails "no permission*'skprf:forbidden'"
both "a key that is too short" short fails "share 2*16 to 8192 bytes"
check "a key in an unlinked @u" fails "share 1*keyctl link @u @s" \
	in_new_session "skprf derive --share key:both"
check "which that hint cures" prints $example in_new_session \
	"keyctl link @u @s; skprf derive --share a.bin --share key:both --context text:example"
for mode in xor raw; do
	check "a key in $mode mode" fails "share 2*only concat" \
		skprf derive --mode $mode --share a.bin --share key:both
done
check "a key in a suite" fails "only concat" \
	skprf combine --suite ssh-mlkem768-x25519 --share a.bin --share key:both

store() {
	skprf derive --share a.bin --to-key "$@"
}

stores_in() {
	ring=$1
	shift
	serial=$(store "test:$ring" "$@") &&
		same "$serial" "$(keyctl search "$ring" logon "test:$ring")" &&
		! keyctl pipe "$serial"
}

# The key can be seen only by what it derives as a share.
through_key() {
	skprf "$@" --to-key skprf:stored >/dev/null && skprf derive --share key:stored
}

full_quota() {
	limit=/proc/sys/kernel/keys/maxbytes
	before=$(cat "$limit")
	echo 1000 >"$limit"
	as_user "skprf derive --share a.bin --length 2000 --to-key test:big"
	result=$?
	echo "$before" >"$limit"
	return "$result"
}

ring=$(keyctl newring ring @u)
check "--to-key stores an unreadable logon key in @u" stores_in @u
check "--keyring chooses another" stores_in "$ring" --keyring "$ring"
check "the stored key is sealed" prints "$(cat sealed.key)" \
	through_key derive --share a.bin --share key:both --length 64
check "a suite's key replaces it, and is not sealed" prints "$(cat ssh.key)" \
	through_key combine --suite ssh-mlkem768-x25519 --share a.bin --share b.bin
check "a description without a service" fails "service:name" store plain
check "a description that is too long" fails "over 4095" store "test:$(printf %04091d 0)"
check "no such keyring" fails "keyring*does not exist" store test:x --keyring 1
check "a key for a keyring" fails "not a keyring" \
	store test:x --keyring "$(keyctl search @u user plain)"
check "another user's keyring" fails "no permission to write" \
	as_user "skprf derive --share a.bin --to-key test:x --keyring $ring"
check "a full quota" fails "quota is full" full_quota

sleep 1
both "an expired key" expired fails "'skprf:expired' has expired"

keyctl clear @u
as_user "keyctl clear @u"
finish
