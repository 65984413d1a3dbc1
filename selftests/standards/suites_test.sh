#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# skprf combine --suite: every suite, its other names, and keys in the wrong form.
. ./lib.sh
. ./command.sh
. ./records.sh

needs device

check "every suite agrees with the model" all_agree suites.model 18
check "the standards' names, in any case" all_agree names.model 5

cd "$work" || exit
for size in 32 56 66 256; do
	head -c $size /dev/zero >$size.bin
done

for group in X25519MLKEM768 secp256r1mlkem768 SecP384r1MLKEM1024; do
	check "$group points to the recipe" misused "TLS 1.3 group*--mode hkdf*choosing" \
		skprf combine --suite $group --share 32.bin --share 32.bin
done
check "an unknown suite" misused "unknown suite 'mlkem768x25519'*skprf info" \
	skprf combine --suite mlkem768x25519 --share 32.bin --share 32.bin

# combine SUITE SECRET_SIZE CIPHERTEXT PUBLIC_KEY
combine() {
	skprf combine --suite "$1" --share 32.bin --share "$2.bin" --ciphertext "$3" --public-key "$4"
}

# advice_works SUITE SECRET_SIZE CIPHERTEXT RAW FILE ENCODING: the message's command gives RAW.
advice_works() {
	fails "public key is a SubjectPublicKeyInfo in $6*'openssl *' writes it" \
		combine "$1" "$2" "$3" "binfile:$5" || return
	read -r advice <stderr
	advice=${advice#*\'}
	cp "$5" FILE
	sh -c "${advice%\'*}" >converted && cmp converted "$4" &&
		combine "$1" "$2" "$3" converted
}

# curve_advice_works SUITE SECRET_SIZE ENCODING OPTION...: OpenSSL's text form has the raw key.
curve_advice_works() {
	suite=$1 secret=$2 encoding=$3
	shift 3
	openssl genpkey "$@" -out private &&
		openssl pkey -in private -text_pub -noout |
		sed -n '/^pub:/,/^[A-Z]/s/^ //p' | tr -d ' :' | xxd -r -p >raw || return
	# A compressed point inside must come out whole.
	case $* in *EC*) set -- -ec_conv_form compressed ;; *) set -- ;; esac
	openssl pkey -in private -pubout -outform "$encoding" "$@" -out wrapped &&
		advice_works "$suite" "$secret" raw raw wrapped "$encoding"
}

# advice TITLE COMMAND...
advice() {
	title=$1
	shift
	check_if program:openssl "the advice for $title gives the raw key" "$@"
}

advice "X25519 in PEM" curve_advice_works x-wing 32 PEM -algorithm X25519
advice "X448 in DER" curve_advice_works mlkem1024-x448 56 DER -algorithm X448
advice "P-256 in DER" curve_advice_works mlkem768-p256 32 DER -algorithm EC -pkeyopt group:P-256
advice "P-521 in PEM" curve_advice_works mlkem1024-p521 66 PEM -algorithm EC -pkeyopt group:P-521
advice "RSA in DER" advice_works mlkem768-rsa2048 32 256.bin \
	"$records/rsa.raw" "$records/rsa.info" DER

check "a point in hybrid form" fails "ciphertext is a point in hybrid form" \
	combine mlkem768-p256 32 "hex:06$example$example" "hex:04$example$example"
check "a compressed point" fails "public key is a compressed point" \
	combine mlkem768-p256 32 "hex:04$example$example" "hex:03$example"
finish
