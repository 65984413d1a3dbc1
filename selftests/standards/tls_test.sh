#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# A TLS 1.3 client that goes as far as the handshake traffic secrets, which skprf
# derives from OpenSSL's two shared secrets.  OpenSSL's server must log the same.
. ./lib.sh
. ./command.sh

needs device ml-kem program:nc

read -r loopback_flags </sys/class/net/lo/flags
if [ $((loopback_flags & 1)) = 0 ]; then
	needs change program:ip
	ip link set lo up
	at_exit "ip link set lo down"
fi
cd "$work" || exit

to_hex() {
	xxd -p | tr -d '\n'
}

# sized BYTES HEX: HEX after its length
sized() {
	printf "%0$((2 * $1))x%s" $((${#2} / 2)) "$2"
}

# client_hello CIPHER_SUITE GROUP KEY_SHARE
client_hello() {
	versions=002b0003020304
	ed25519=000d000400020807
	groups=000a00040002$2
	key_share=0033$(sized 2 "$(sized 2 "$2$(sized 2 "$3")")")
	extensions=$(sized 2 "$versions$ed25519$groups$key_share")
	# The old version, a random, no session, one suite, and no compression
	echo "01$(sized 3 "0303${example}000002${1}0100$extensions")"
}

# exchange_hellos CIPHER_SUITE GROUP KEY_SHARE SIZE: sets $answer to the server's key share.
exchange_hellos() {
	hello=$(client_hello "$@")
	echo "160301$(sized 2 "$hello")" | xxd -r -p | nc 127.0.0.1 "$port" >flight
	record=$(head -c 5 flight | to_hex)
	matches '160303????' "$record" || return
	reply=$(tail -c +6 flight | head -c $((0x${record#160303})) | to_hex)
	echo "$hello$reply" | xxd -r -p >hellos
	answer=${reply#*"0033$(printf "%04x$2%04x" $(($4 + 4)) "$4")"}
	answer=$(printf "%.$((2 * $4))s" "$answer")
}

# new_key NAME SIZE OPTION...: prints the raw public key, which ends its DER.
new_key() {
	name=$1 size=$2
	shift 2
	openssl genpkey "$@" -outform DER -out "$name.key" -outpubkey "$name.pub" &&
		tail -c "$size" "$name.pub" | to_hex
}

# handshake CIPHER_SUITE GROUP FIRST ML_KEM PUBLIC_SIZE CIPHERTEXT_SIZE POINT_SIZE OPTION...
# FIRST is the part that comes first, mlkem or ecdh.  Leaves a file with the secret of each.
handshake() {
	suite=$1 group=$2 first=$3 ciphertext_size=$6 point_size=$7
	mlkem=$(new_key mlkem "$5" -algorithm "$4") || return
	shift 7
	ecdh=$(new_key ecdh "$point_size" "$@") || return
	case $first in
	mlkem) offer=$mlkem$ecdh mlkem_end=head ecdh_end=tail ;;
	ecdh) offer=$ecdh$mlkem mlkem_end=tail ecdh_end=head ;;
	esac
	exchange_hellos "$suite" "$group" "$offer" $((ciphertext_size + point_size)) || return
	echo "$answer" | xxd -r -p >answer
	$mlkem_end -c "$ciphertext_size" answer >ciphertext
	# The server's point, behind the DER header of the client's own key
	{ head -c "-$point_size" ecdh.pub && $ecdh_end -c "$point_size" answer; } >peer.pub
	openssl pkeyutl -decap -keyform DER -inkey mlkem.key -in ciphertext -secret mlkem &&
		openssl pkeyutl -derive -keyform DER -inkey ecdh.key -peerform DER \
			-peerkey peer.pub -out ecdh
}

# label TEXT DIGEST: the HkdfLabel of Derive-Secret
label() {
	printf 'hex:%04x%s%s' $((${#2} / 2)) \
		"$(sized 1 "$(printf 'tls13 %s' "$1" | to_hex)")" "$(sized 1 "$2")"
}

# traffic_secret HASH c|s SHARE SHARE
traffic_secret() {
	skprf derive --mode hkdf --hash "$1" --share "$3" --share "$4" --salt salt \
		--context "$(label "$2 hs traffic" "$hellos_digest")"
}

logged() {
	grep -qx "$1_HANDSHAKE_TRAFFIC_SECRET $example $2" keylog
}

# agrees HASH SHARE SHARE
agrees() {
	head -c $((${1#sha} / 8)) /dev/zero >no-psk
	skprf derive --mode hkdf --hash "$1" --share binfile:no-psk \
		--context "$(label derived "$empty_digest")" --out salt &&
		logged CLIENT "$(traffic_secret "$1" c "$2" "$3")" &&
		logged SERVER "$(traffic_secret "$1" s "$2" "$3")"
}

# differs HASH SHARE SHARE
differs() {
	secret=$(traffic_secret "$1" c "$2" "$3") && [ "$secret" ] && ! grep -q "$secret" keylog
}

# offer NAME HASH SHARE SHARE CIPHER_SUITE GROUP ML_KEM...: the rest is for handshake.
offer() {
	name=$1 hash=$2 first=$3 second=$4 suite=$5 group=$6
	shift 6
	rm -f mlkem ecdh hellos salt
	check "$name: the server answers" handshake "$suite" "$group" "$first" "$@"
	openssl dgst "-$hash" -r /dev/null hellos >digests
	{ read -r empty_digest _ && read -r hellos_digest _; } <digests
	check "$name: both traffic secrets are the server's" agrees "$hash" "$first" "$second"
	check "$name: not with the shares swapped" differs "$hash" "$second" "$first"
}

openssl req -x509 -newkey ed25519 -noenc -subj /CN=test -keyout server.key -out server.crt \
	2>/dev/null
mkfifo server.out
openssl s_server -accept 127.0.0.1:0 -www -key server.key -cert server.crt -keylogfile keylog \
	-groups X25519MLKEM768:SecP256r1MLKEM768:SecP384r1MLKEM1024 >server.out 2>server.err &
at_exit "kill $!"
# The server names its port once it listens.
exec 3<server.out
while read -r word address <&3 && [ "$word" != ACCEPT ]; do
	continue
done
port=${address##*:}

offer X25519MLKEM768 sha256 mlkem ecdh 1301 11ec ML-KEM-768 1184 1088 32 -algorithm X25519
offer SecP256r1MLKEM768 sha256 ecdh mlkem 1301 11eb ML-KEM-768 1184 1088 65 \
	-algorithm EC -pkeyopt group:P-256
offer SecP384r1MLKEM1024 sha384 ecdh mlkem 1302 11ed ML-KEM-1024 1568 1568 97 \
	-algorithm EC -pkeyopt group:P-384
finish
