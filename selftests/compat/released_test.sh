#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Both promises: what was built for 1.0 still works, and gives the same bytes.
# harness/released.py builds 1.0 and puts it in /released.
. ./lib.sh
. ./command.sh

old=/released
needs unload file:$old/skprf.ko program:keyctl

cd "$cases" || exit
# Only the programs that were linked with a shared library look here.
export LD_LIBRARY_PATH=$old/new
both="--share binfile:a.bin --share binfile:b.bin"

# requests SKPRF: prints its answers to one request of each kind that 1.0 has.
# shellcheck disable=SC2086
requests() {
	"$1" derive $both --context text:example &&
		"$1" derive $both --mode xor --hash sha3-384 --length 200 --base64 &&
		"$1" derive $both --mode raw --hash blake2b-512 --context hex:00 &&
		"$1" combine $both --ciphertext hex:aa --ciphertext hex:bbbb --label text:l &&
		"$1" combine --suite mlkem768-x25519 $both --ciphertext a.bin --public-key a.bin &&
		"$1" combine --suite ssh-sntrup761-x25519 $both &&
		"$1" derive $both --length 64 --to-key skprf:sealed >/dev/null &&
		"$1" derive --share key:sealed &&
		keyctl purge logon skprf:sealed &&
		"$1" schedule --costs 1,50,7 2^20 16 300 &&
		"$1" schedule --list --weights 3,1,2 8 1 5 &&
		"$1" schedule --list --from 3999999990 2000000000 7 &&
		"$1" schedule --embed 1,1,0,0,0 --json 3 2 &&
		given '0 616263\n2 c0ffee\n1 00\n' "$1" mux --oracle 3:hash:sha256 \
			--oracle 1:prf:sha512:binfile:a.bin --oracle 2:exec:cat
}

# as_in_1_0 SKPRF
as_in_1_0() {
	requests "$1" >"$work/answers" 2>&1
	diff "$work/1.0" "$work/answers"
}

sets_the_standard() {
	$old/skprf info >"$work/1.0.info" && requests $old/skprf >"$work/1.0" 2>&1 &&
		read -r first <"$work/1.0" && same "$example" "$first" &&
		grep -xFf sealed.key "$work/1.0"
}

# too_old TITLE ARGUMENTS
too_old() {
	# shellcheck disable=SC2086
	check "$1: the module is too old" given '' fails "module is too old" skprf $2
}

offers_nothing_new() {
	skprf info >"$work/info" &&
		same "$(grep '^[a-z]*: ' "$work/1.0.info" | tail -n +2)" \
			"$(grep '^[a-z]*: ' "$work/info" | tail -n +2)"
}

at_exit "unload skprf; modprobe skprf"
unload skprf && insmod $old/skprf.ko || exit
read -r version </sys/module/skprf/version
check "the old module is 1.0's" same 1.0.0 "$version"
check "1.0 on its own module gives the model's key and sealed key" sets_the_standard
check "the new command on 1.0's module answers as 1.0 does" as_in_1_0 skprf
check "1.0's command on the new library and 1.0's module, too" as_in_1_0 $old/skprf-shared
check "info lists only what 1.0's module has" offers_nothing_new
for mode in hkdf-extract hkdf-expand hkdf onestep onestep-hmac; do
	too_old $mode "derive --share a.bin --mode $mode"
done
too_old "a salt" "derive --share a.bin --mode hkdf --salt a.bin"
too_old "a share as output" "derive --share a.bin --to-share new"
too_old "an fscrypt key" "derive --share a.bin --to-fscrypt new"
too_old "a check value" "derive --share a.bin --save-check $work/check"
too_old "a pace" "mux --oracle 1:hash:sha256 --pace 1ms"
too_old "random dummies" "mux --oracle 1:exec:cat --dummy 0:random:16"

# Each line of 1.0's list begins a line of the new one, in the same order.
info_only_adds() {
	skprf info | awk 'NR == FNR { if (FNR > 1) old[++n] = $0; next }
		found < n && substr($0, 1, length(old[found + 1])) == old[found + 1] { found++ }
		END { print old[found + 1]; exit !n || found < n }' "$work/1.0.info" -
}

# loads MODULE_FILE: its own checks decide whether it loads.
loads() {
	# shellcheck disable=SC2046
	modprobe -a $(modinfo -F depends "$1" | tr , ' ') && insmod "$1" &&
		unload "$(basename "$1" .ko)"
}

unload skprf && modprobe skprf || exit
check "the new module is in place" matches "*hkdf*" "$(skprf info)"
check "1.0's command on the new module answers as before" as_in_1_0 $old/skprf
check "1.0's command on the new library and module, too" as_in_1_0 $old/skprf-shared
check "the new command on the new module, too" as_in_1_0 skprf
check "info only adds to what 1.0 printed" info_only_adds
check "1.0's library example" prints "$example" $old/derive
check "1.0's library example, rebuilt" prints "$example" $old/derive-rebuilt
check "1.0's example of the multiplexer" $old/game
for module in skprf_consumer skprf_caller; do
	check "$module, as built against 1.0" loads $old/built/$module.ko
	check "$module, rebuilt" loads $old/rebuilt/$module.ko
done
finish
