#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# skprf mux
# shellcheck disable=SC2016 # the backends' shells expand these
. ./lib.sh
. ./command.sh

needs device

read -r abc abc_twice <"$cases/chain"
cd "$work" || exit

# Two oracles that echo, and note their calls in one file
traced() {
	: >trace
	skprf mux "$@" \
		--oracle '3:exec:while read -r x; do echo "0$x" >>trace; echo "$x"; done' \
		--oracle '2:exec:while read -r x; do echo "1$x" >>trace; echo "$x"; done'
}

# leaves TRACE CHECK...
leaves() {
	wanted=$1
	shift
	"$@" && read_lines trace && same "$wanted|" "$lines"
}

idle="0|1|0|0|1|0|1|0|0|1"
check "queries take their slots" leaves "0|1aa|0|0|1bb|0cc|1|0|0dd|1" \
	prints "aa|bb|cc||dd" given '1 aa\n1 bb\n0 cc\n0\n0 dd' traced
check "no query leaves the same calls" leaves "$idle" prints "" given "" traced
check "weights" leaves "$(cat "$cases/weighted")" prints "" given "" traced --weights 3,1
check "--skip makes no dummies" leaves "1aa|0bb" prints "aa|bb" given '1 aa\n0 bb\n' traced --skip
check "servers finish after a spent budget" leaves "$idle" \
	fails_after "|" 1 "line 3*budget of oracle 1" given '1\r\n1\r\n1\r\n0\r\n' traced
check "servers finish after an unknown oracle" leaves "$idle" \
	fails "line 1*no oracle 2" given '2 aa\n' traced
check "servers finish after bad hex" leaves "$idle" \
	fails "line 2*odd number" given '\n0 abc\n' traced
check "servers finish after a failed write" leaves "$idle" \
	fails "No space" given '0\n0\n' to_full_disk traced

hash_oracle() {
	skprf mux --oracle 2:hash:sha256
}

adaptive() {
	mkfifo queries answers
	hash_oracle <queries >answers &
	exec 3>queries 4<answers
	echo 0 616263 >&3
	read -r answer <&4
	echo "0 $answer" >&3
	read -r answer <&4
	exec 3>&-
	wait $! && same "$abc_twice" "$answer"
}

# long BYTES COMMAND: prints the length of the answer to a query of that size.
long() {
	printf "0 %0$(($1 * 2))d\n" 0 >query
	skprf mux --oracle "1:exec:$2" <query >answer && wc -c <answer
}

check "all kinds of oracle together" prints "$example|ff|$abc" \
	given '1 6578616d706c65\n2 FF\n0 61:62:63\n' skprf mux --costs 1,2,50 \
	--oracle 9:hash:sha256 --oracle "4:prf:sha256:$cases/a.bin,binfile:$cases/b.bin" --oracle 1:exec:cat
check "a client can wait for each answer" adaptive
check "queries with a mark, tabs and CRLF" prints "$abc|$abc" \
	given '\0357\0273\0277 0\t0x616263 \r\n\r\n0 61 62 63\r' hash_oracle
check "queries in UTF-16" prints "$abc" \
	given "$(printf '%s' '\0377\0376' && printf '%s\\0000' 0 ' ' 6 1 6 2 6 3 '\r' '\n')" hash_oracle
check "a line without an oracle" fails "line 1*oracle's number" given 'abcd\n' hash_oracle
check "a line without end" fails "line 1*too long" hash_oracle </dev/zero
check "the longest query, through a filter" prints 131073 long 65536 cat
check "a longer query" fails "line 1*over 65536 bytes" long 65537 cat
check "a short share" fails "oracle 1: share 1 has 0 bytes" \
	skprf mux --oracle 1:hash:sha256 --oracle 1:prf:sha256:/dev/null

digest=$abc
is_digest='[0-9a-f]\{64\}'

# Each of the ten slots has 32 bytes, no two are alike, and the query is in slot 1.
has_random_dummies() {
	prints "$digest" given "1 $digest\n" traced --dummy 0:random:32 --dummy 1:random:2^5 &&
		same "$idle|" "$(cut -c 1 trace | tr '\n' '|')" &&
		same "2:1$digest" "$(grep -n "$digest" trace)" &&
		same 10 "$(cut -c 2- trace | sort -u | grep -cx "$is_digest")"
}

printf '\001\002' >dummy.bin
printf '%065537d' 0 >long.bin
check "fixed dummies" leaves "0ee|1aa|0ee|0ee|10102|0ee|10102|0ee|0ee|10102" \
	prints aa given '1 aa\n' traced --dummy 1:dummy.bin --dummy 0:hex:ee
check "a fixed dummy that is too long" fails "dummy of oracle 1 is too long" \
	given "" traced --dummy 1:long.bin
check "random dummies" has_random_dummies
check "a query of another length than the dummies" \
	fails "line 1: the query has 2 bytes*oracle 1 have 32" \
	given '1 aabb\n' traced --dummy 1:random:32
check "a paced run ends, with every slot served" leaves "0|1aa|0|0|1|0|1|0|0|1" \
	prints aa given '1 aa\n' traced --pace 1us
finish
