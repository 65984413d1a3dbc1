#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The templates through AF_ALG, with libkcapi's client.
. ./lib.sh

needs unload af_alg program:kcapi-dgst

digest() {
	kcapi-dgst --cipher "$1" --hex --keyfd 3 --infile data/template.context \
		3<"$2"
}

gives() {
	same "$2" "$(digest "$1" data/template.key)"
}

refuses_a_short_blob() {
	head -c 31 data/template.key >/tmp/short.key
	digest 'skprf(sha256)' /tmp/short.key
	# The client exits with -EINVAL.
	same 234 $?
}

# loads_the_module NAME DIGEST
loads_the_module() {
	unload skprf && gives "$@" && [ -d /sys/module/skprf ]
}

is_not_found() {
	digest "$1" data/template.key 2>&1 | grep 'errno: -2)'
}

while read -r name expected; do
	# Only the device can take BLAKE2b from the kernel's library instead.
	if [ "${name#*blake2b}" != "$name" ] && ! has config:CRYPTO_BLAKE2B; then
		check "$name is not found without its hash" is_not_found "$name"
		continue
	fi
	case $name in
	*'(sha256)')
		check "$name loads the module and matches the model" \
			loads_the_module "$name" "$expected" ;;
	*)
		check "$name matches the model" gives "$name" "$expected" ;;
	esac
done <data/template.cases
check "a short blob is refused" refuses_a_short_blob
finish
