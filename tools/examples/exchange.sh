#!/bin/sh
# SPDX-License-Identifier: MIT
# A hybrid key exchange between Alice and Bob: ML-KEM-768 and X25519 by OpenSSL,
# combined by skprf.  Each party has a folder, and only public files cross.
# OPENSSL names another openssl than the one on the PATH.
set -eu

openssl=${OPENSSL:-openssl}

fail() {
	echo "exchange.sh: $1" >&2
	exit 1
}

# combine PARTY: that party's key, from its own two secrets.
combine() {
	skprf combine \
		--share "binfile:$1/mlkem.secret" --ciphertext "$1/mlkem.ct" \
		--share "binfile:$1/x25519.secret" --ciphertext "$1/x25519.ct" \
		--label "text:skprf example exchange" --out "$1/key"
}

# For X25519 the ciphertext is the sender's one-time public key.
bob_encapsulates() {
	"$openssl" pkeyutl -encap -pubin -inkey bob/mlkem.pub \
		-out bob/mlkem.ct -secret bob/mlkem.secret
	"$openssl" genpkey -algorithm X25519 -out bob/x25519.key
	"$openssl" pkey -in bob/x25519.key -pubout -outform DER -out bob/x25519.ct
	"$openssl" pkeyutl -derive -inkey bob/x25519.key -peerkey bob/x25519.pub \
		-out bob/x25519.secret
	combine bob
}

alice_decapsulates() {
	"$openssl" pkeyutl -decap -inkey alice/mlkem.key -in alice/mlkem.ct \
		-secret alice/mlkem.secret
	"$openssl" pkeyutl -derive -inkey alice/x25519.key -peerkey alice/x25519.ct \
		-peerform DER -out alice/x25519.secret
	combine alice
}

# flip_top_bit FILE: changes the last byte.
flip_top_bit() {
	last=$(tail -c 1 "$1" | od -An -tu1)
	head -c $(($(wc -c <"$1") - 1)) "$1" >changed
	printf '%b' "\\0$(printf %o $((last ^ 128)))" >>changed
	mv changed "$1"
}

clean_up() {
	if command -v shred >/dev/null; then
		find "$work" -type f -exec shred {} +
	fi
	rm -rf "$work"
}

version=$("$openssl" version 2>/dev/null) || fail "cannot run $openssl; install OpenSSL 3.5"
"$openssl" list -kem-algorithms 2>/dev/null | grep -q ML-KEM-768 ||
	fail "ML-KEM needs OpenSSL 3.5 or later, and this is $version"

# The secrets are files: keep them private, and in memory where that can be had.
umask 077
work=$(mktemp -d /dev/shm/skprf.XXXXXX 2>/dev/null || mktemp -d)
trap clean_up EXIT
trap 'exit 1' HUP INT TERM
cd "$work"
mkdir alice bob

"$openssl" genpkey -algorithm ML-KEM-768 -out alice/mlkem.key -outpubkey alice/mlkem.pub
"$openssl" genpkey -algorithm X25519 -out alice/x25519.key -outpubkey alice/x25519.pub
cp alice/mlkem.pub alice/x25519.pub bob
echo "Alice sends her ML-KEM-768 and X25519 public keys."

bob_encapsulates
cp bob/mlkem.ct bob/x25519.ct alice
echo "Bob sends ciphertexts of $(wc -c <bob/mlkem.ct) and $(wc -c <bob/x25519.ct) bytes."

alice_decapsulates
cmp -s alice/key bob/key || fail "the keys differ"
echo "Each combines two secrets in the kernel: the keys agree."

# X25519 ignores this bit, so only the combiner can notice the change.
flip_top_bit alice/x25519.ct
alice_decapsulates
cmp -s alice/x25519.secret bob/x25519.secret || fail "X25519 noticed the unused bit"
if cmp -s alice/key bob/key; then
	fail "a changed ciphertext gave the same key"
fi
echo "A changed ciphertext gives another key, even where both secrets stay the same."
