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
	--oracle 9:hash:sha256 --oracle "4:prf:sha256:$cases/a.bin,$cases/b.bin" --oracle 1:exec:cat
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

# backend COMMAND: it gets a query and a dummy, beside an oracle that behaves.
backend() {
	given '0 aa\n' skprf mux --oracle "1:exec:$1" --oracle 1:exec:cat
}

check "a backend that exits" fails "oracle 0*status 3 before" backend 'exit 3'
check "a backend that is killed" fails "oracle 0*signal 9" backend 'read -r x; kill -9 $$'
check "a backend that dies among the dummies" fails_after aa 1 "oracle 0*status 0 before" \
	backend 'read -r x; echo "$x"'
check "a backend that dies within a line" fails "oracle 0*before" backend 'read -r x; printf aa'
check "a backend that closes its output and stays" fails "oracle 0*closed its output" \
	backend 'exec sleep 1000 >&-'
check "a backend that answers no hex" fails "oracle 0*not hex" backend 'echo hello'
check "a backend that answers twice" fails "oracle 0*more than one line" \
	backend 'printf "aa\nbb\n"'
check "a backend that answers too much" fails "oracle 0*64 KiB" \
	backend 'printf "%0131074d\n" 0'
check "a backend that never ends its line" fails "oracle 0*too long" backend 'exec cat /dev/zero'
check "a backend with a last word" fails_after aa 1 "oracle 0*more than one line" \
	backend 'cat; echo 00'
check "a backend that fails at the end" fails_after aa 1 "oracle 0*status 4 after" \
	backend 'cat; exit 4'

# The mask is for signals 32 and 33, which an older glibc's posix_spawn() ignores.
inherits_nothing() {
	look='ls /proc/self/fd; grep "^Sig[IB]" /proc/self/status |
		while read -r name set; do echo $name $((0x$set & ~0x180000000)); done'
	given "" sh -c "($look) >direct" &&
		given "" skprf mux --oracle 1:exec:cat --oracle "1:exec:($look) >through; cat" &&
		diff direct through
}

check "a backend inherits no descriptor and no signal setting" inherits_nothing
finish
