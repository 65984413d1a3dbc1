#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# skprf derive, combine and info: what they compute, read, write and refuse.
. ./lib.sh
. ./command.sh

needs device

cd "$cases" || exit
read -r a_key <a.key
read -r largest_key <largest.key

derive() {
	skprf derive --share a.bin "$@"
}

# suite NAME SECRET SECRET CIPHERTEXT PUBLIC_KEY, in hex
suite() {
	echo "$2" >"$work/first"
	echo "$3" >"$work/second"
	public="--ciphertext hex:$4 --public-key hex:$5"
	[ "$4" != - ] || public=
	# shellcheck disable=SC2086
	skprf combine --suite "$1" --share "hexfile:$work/first" \
		--share "hexfile:$work/second" $public
}

check_suites() {
	while read -r name first second ciphertext public_key expected; do
		check "$name, $1" prints "$expected" \
			suite "$name" "$first" "$second" "$ciphertext" "$public_key"
	done <"$1.suites"
}

check_cases derive.cases
check_cases input.cases
check_suites model
if has vectors:tools/published.suites; then
	check_suites published
	check_cases published.cases
else
	report skip "the published records: $lacking"
fi

# Each piece splits a byte's digits, and one the byte-order mark.
in_pieces() {
	for piece in '\0357' '\0273\02770' 00102030405060708090a0b0c0d0e0f1 \
		01112131415161718191a1b1c1d1e1f; do
		printf '%b' "$piece"
		usleep 100000
	done | skprf derive --share hexfile:-
}

zero_context() {
	head -c "$1" /dev/zero | derive --context -
}

check "a pipe that delivers in pieces" prints "$a_key" in_pieces
check "the longest context" prints "$largest_key" zero_context 4194304

head -c 15 a.bin >"$work/15"
head -c 31 b.bin >"$work/31"
check "a short share" fails "share 2 has 15 bytes*16 to 8192" derive --share "$work/15"
check "xor with two lengths" fails "share 1 has 32 bytes, share 2 has 31" \
	derive --mode xor --share "binfile:$work/31"
check "xor with equal shares" fails "equal" derive --mode xor --share a.bin
check "raw beyond the digest" fails "at most 32 bytes" derive --mode raw --length 33
check "an empty ciphertext" fails "ciphertext 1 is empty" \
	skprf combine --share a.bin --ciphertext hex:
check "a stripped zero" fails "classical secret*31 bytes*x-wing wants 32" \
	skprf combine --suite x-wing --share a.bin --share "binfile:$work/31" \
	--ciphertext a.bin --public-key a.bin

# saved FILE: it holds the key and is private, and nothing is beside it.
saved() {
	same "$a_key 600 key" "$(xxd -p -c 32 "$1") $(stat -c %a "$1") $(ls -A "${1%/*}")"
}

replaces_a_public_file() {
	mkdir "$work/out"
	umask 0
	echo old >"$work/out/key"
	exec 3<"$work/out/key"
	prints "" derive --out "$work/out/key" && saved "$work/out/key" || return
	# Whoever had the old file open must not see the key.
	read -r old <&3
	same old "$old"
}

keeps_the_old_key() {
	mkdir "$work/small"
	mount -t tmpfs -o size=4k tmpfs "$work/small" || return
	derive --out "$work/small/key" &&
		fails "No space" derive --length 8192 --out "$work/small/key" &&
		saved "$work/small/key"
	result=$?
	umount "$work/small"
	return "$result"
}

writes_to_a_pipe() {
	mkfifo "$work/fifo"
	derive --out "$work/fifo" &
	same "$a_key" "$(xxd -p -c 32 "$work/fifo")" && wait $! && [ -p "$work/fifo" ]
}

to_broken_pipe() {
	mkfifo "$work/broken"
	# shellcheck disable=SC2094
	"$@" 3<>"$work/broken" >"$work/broken" 3<&-
}

to_nowhere() {
	"$@" >&-
}

ln -s 15 "$work/link"
check "--out replaces a public file with a private one" replaces_a_public_file
check "--out on a full disk keeps the old key" keeps_the_old_key
check "--out writes to a pipe" writes_to_a_pipe
check "--out to a full device" fails "No space" derive --out /dev/full
check "--out to a link" fails "symbolic link" derive --out "$work/link"
check "--out in no folder" fails "No such file" derive --out "$work/none/key"
check "a full standard output" fails "No space" to_full_disk derive
check "a closed standard output" fails "cannot write" to_nowhere derive
check "a broken pipe" fails "Broken pipe" to_broken_pipe derive

lists_everything() {
	info=$(skprf info) || return
	matches "*features: derive schedule mux keys*sha224*blake2b-512*16 to 8192*" "$info" || return
	while read -r name _; do
		matches "*${name}[ )]*" "$info" || return
	done <model.suites
}

check "info lists features, hashes, limits and suites" lists_everything
check "without permission" fails "group skprf" as_user "skprf info"
rmmod skprf
check "without the module" fails "modprobe skprf" derive
finish
