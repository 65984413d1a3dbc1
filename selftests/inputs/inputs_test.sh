#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What the command reads reaches the key, and text brings a warning but no change.
. ./lib.sh
. ./command.sh

needs device
cd "$here/data/inputs" || exit

# warns WHAT KEY ARGUMENT...
warns() {
	what=$1 key=$2
	shift 2
	ends 0 "$key|" "skprf: warning: the $what '*' is text,*|" skprf "$@" &&
		{ read -r _ && ! read -r _; } <"$work/stderr"
}

check_cases quiet.cases

results_before=$results
while IFS=';' read -r what key arguments; do
	# shellcheck disable=SC2086 # a list of words
	check "a warning: $arguments" warns "$what" "$key" $arguments
done <warned.cases
checked_some warned.cases $((results - results_before))

# Only a kernel gets as far as judging these.
secret=8d3a5fc2e7419b06d4f8a1c35e7290bb
refuses_without_echo() {
	fails "" skprf derive --share key "$@" && ! grep "$secret" "$work/stderr"
}

for option in --out --save-check; do
	check "$option does not repeat a secret" refuses_without_echo $option "$secret/$secret"
done
check "key: does not repeat a secret" refuses_without_echo --share "key:$secret"
check "--to-key does not repeat a secret" refuses_without_echo --to-key "$secret"
check "a short text is refused in one line" fails "has 6 bytes" \
	given 'no key' skprf derive --share -
finish
