#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# skprf mux --pace: whatever happens to the client, a backend sees the same.
# shellcheck disable=SC2016 # the backends' shells expand these
. ./lib.sh
. ./command.sh

needs device icount root file:/proc/timer_list

cd "$work" || exit
mkfifo queries answers started ended

# In microseconds.  The client shares the one CPU, and may have it when a slot is due.
pace=100000
tolerance=2000

# An echo that notes the length of each request, and the pause before it or the end.
cat >server.sh <<'END'
now() {
	{ read -r _ && read -r _ && read -r _ _ ns _; } </proc/timer_list
}

answered=
while read -r request; do
	now
	[ -z "$answered" ] || echo "${#request} $(((ns - answered) / 1000))"
	echo "$request" >&3
	now
	[ -n "$answered" ] || echo >&4
	answered=$ns
done 3>&1 >seen 4<>started
echo >ended
END

# start: the client's input is then descriptor 3.  The server has slots 0, 2, 4, 6.
start() {
	exec 4<>started 5<>ended
	skprf mux --pace ${pace}us --dummy 0:random:2 --oracle '2:exec:. ./server.sh' \
		--oracle 2:hash:sha256 <queries >"${output:-stdout}" 2>stderr &
	exec 3>queries
}

# saw_the_pace STATUS ERROR: the server ends while the client's input is still open.
saw_the_pace() {
	read -r _ <&5
	eval "${afterwards:-}"
	exec 3>&-
	wait $!
	same "$1" $? && read_lines stderr && matches "$2" "$lines" || return
	slots=1
	while read -r len pause; do
		echo "$len digits after $pause us"
		error=$((pause - 2 * pace))
		[ "$len" = 4 ] && [ "${error#-}" -lt $tolerance ] || return
		slots=$((slots + 1))
	done <seen
	same 4 $slots
}

# asks LINES STATUS ERROR
asks() {
	start
	printf '%b' "$1" >&3
	saw_the_pace "$2" "$3"
}

keeps_up() {
	asks '0 aaaa\n1 616263\n0 bbbb\n1 616263\n' 0 "" && read_lines stdout &&
		read -r abc _ <"$cases/chain" && same "aaaa|$abc|bbbb|$abc|" "$lines"
}

late() {
	afterwards='echo 0 bbbb >&3'
	asks '0 aaaa\n' 1 "skprf: line 2: too late for oracle 0:* lost * slots *pace of ${pace}us|"
}

stopped() {
	start
	echo 0 aaaa >&3
	read -r _ <&4
	kill -STOP $!
	afterwards='kill -CONT $!'
	saw_the_pace 0 ""
}

# The pipe is full before the first answer.
blocked() {
	exec 6<>answers
	printf '%065536d' 0 >&6
	output=answers
	afterwards='[ "$(head -c 65541 <&6 | tail -c 5)" = aaaa ] || return'
	asks '0 aaaa\n' 0 ""
}

# The pace is no part of an answer's time, and a slow exit is cut short.
slow_exit() {
	given '0 aa\n' skprf mux --pace 2s --timeout 1s --oracle '2:exec:cat; exec sleep 1000'
}

check "a client that keeps up gets its whole budget" keeps_up
check "a client that stalls within a line" asks '0 aaaa\n1' 0 ""
check "a late client is told so" late
check "a client that is stopped" stopped
check "a client whose output is blocked" blocked
check "a query of the wrong length" asks '0 aaaa\n0 aa\n' 1 "*line 2*has 1 byte*"
check "a spent budget" asks '0 aaaa\n0 bbbb\n0 cccc\n' 1 "*line 3*budget*"
check "a bad line" asks '0 aaaa\n0 xx\n' 1 "*line 2*not hex*"
check "--timeout covers the exit, and not the pace" \
	fails_after aa 1 "oracle 0*did not exit within 1s" slow_exit
check "a slow backend gets no notice without a terminal" prints aa \
	given '0 aa\n' skprf mux --oracle '1:exec:sleep 3; cat'
finish
