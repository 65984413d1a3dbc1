#!/bin/sh
# SPDX-License-Identifier: MIT
# Two signing services, and two clients that do not want them to know which one
# they use.  Alice has two documents signed by North, and Bob by South.  Both
# services note all that they see.  It needs openssl and xxd.
set -eu

pace=200ms
documents="lease will"

fail() {
	echo "signing.sh: $1" >&2
	exit 1
}

# The time in hundredths of a second
tick() {
	read -r now _ </proc/uptime
	now=${now%.*}${now#*.}
}

# service NAME CLIENT: answers each SHA-256 digest with its ECDSA signature.  The
# services pool their clocks, to learn the pause from any answer to the next request.
service() {
	while read -r digest; do
		tick
		pause=-
		if read -r answered <"$2.clock"; then
			pause=$((10 * (now - answered)))
		fi
		echo "$1 $pause $digest" >>"$2.seen"
		echo "$digest" | xxd -r -p | openssl pkeyutl -sign -inkey "$1.key" -out "$1.signature"
		signature=$(xxd -p -c 256 "$1.signature")
		tick
		echo "$now" >"$2.clock"
		echo "$signature"
	done
}

# client NAME ORACLE SERVICE
client() {
	for document in $documents; do
		# A service that could guess the document would know its digest from a dummy.
		echo "The $document of $1, number $(xxd -p -l 16 /dev/urandom)" >"$1.$document"
		digest=$(sha256sum <"$1.$document")
		echo "$2 ${digest%% *}"
	done >"$1.queries"

	: >"$1.clock"
	skprf mux --pace $pace --dummy 0:random:32 --dummy 1:random:32 \
		--oracle "2:exec:sh \"\$SELF\" service North $1" \
		--oracle "2:exec:sh \"\$SELF\" service South $1" <"$1.queries" >"$1.signatures"

	for document in $documents; do
		read -r _ digest <&3
		read -r signature <&4
		echo "$signature" | xxd -r -p >signature
		openssl dgst -sha256 -verify "$3.pub" -signature signature "$1.$document" >/dev/null ||
			fail "the signature on the $document of $1 is wrong"
		printf "%s's %s, with the digest %.16s..., has a valid signature from %s.\n" \
			"$1" "$document" "$digest" "$3"
	done 3<"$1.queries" 4<"$1.signatures"
}

show_what_was_seen() {
	printf '\nWhat the services saw at a pace of %s; pauses are in ms:\n\n' $pace
	printf '%-9s%-36s%s\n' "" "from Alice" "from Bob"
	printf '%-9s%-36s%s\n' service "pause  bytes  request" "pause  bytes  request"
	while read -r name pause request <&3; do
		read -r other_name other_pause other_request <&4
		[ "$name ${#request}" = "$other_name ${#other_request}" ] || fail "the calls differ"
		printf '%-9s%5s  %5s  %.16s...   %5s  %5s  %.16s...\n' "$name" \
			"$pause" $((${#request} / 2)) "$request" \
			"$other_pause" $((${#other_request} / 2)) "$other_request"
	done 3<Alice.seen 4<Bob.seen
	printf '\nOpposite choices, and the same calls.  Four requests are digests; the rest are random.\n'
}

if [ "${1:-}" = service ]; then
	"$@"
	exit
fi

for program in openssl xxd skprf; do
	command -v $program >/dev/null || fail "cannot find $program"
done
SELF=$(realpath "$0")
export SELF
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM
cd "$work"

for name in North South; do
	openssl ecparam -name prime256v1 -genkey -noout -out $name.key
	openssl pkey -in $name.key -pubout -out $name.pub
done
client Alice 0 North
client Bob 1 South
show_what_was_seen
