#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# skprf schedule
. ./lib.sh
. ./command.sh

needs device

check_cases "$cases/schedule.cases"

# The table, with single spaces and without its heading
table() {
	skprf schedule "$@" | awk 'NR > 1 { $1 = $1; print }'
}

json() {
	skprf schedule --json "$@" | tr -d ' \n'
}

nearly_one_slot_a_query() {
	table --costs 1,1 2^20 16 | awk '$1 == "total" { ok = $2 == 1048592 && $3 < 1.01 * $2 }
		END { exit !ok }'
}

peer_can_repeat() {
	chosen=$(table --costs 0.5,300,2^10 1000 70 3) || return
	same "$(table --weights "${chosen##* }" 1000 70 3)" "${chosen%?cost *}"
}

# dots ARGUMENT...: each dot of the picture as its kind's initial and its row.
dots() {
	skprf schedule --svg "$work/svg" "$@" || return
	awk -F '"' '/^<circle/ && $2 != "legend" { top = top ? top : $6
		printf "%s%d ", substr($2, 1, 1), $6 != top } END { print $0 }' "$work/svg"
}

shows_a_window() {
	prints "d0 d0 q1 q0 d0 d0 d0 d0 d0 d0 d0 d0 d0 d0 d0 d0 </svg>" \
		dots --count 16 --embed 1,0,1 2000000000 7 &&
		grep "Slots 285714283 to 285714298 of .* 4000000014 " "$work/svg" &&
		grep "2 of 3 in this window" "$work/svg"
}

check "the table" prints \
	"0 1000 10 1100 1.100 1010 1.010|1 10 1 110 11.000 1010 101.000|total 1010 1210 1.198 2020 2.000" \
	table --weights 10,1 1000 10
check "a run in four billion slots" prints "285714285|285714286|571428572|857142859|857142860" \
	skprf schedule --embed 1,0,1,1,0 2000000000 7
check "a list longer than a batch" same 20000 "$(skprf schedule --list 5000 5000 | wc -l)"
check "an empty window at the end" prints "" skprf schedule --list --from 10 3 2
check "--costs gets under 1.01 slots a query" nearly_one_slot_a_query
check "--costs shows weights that repeat the plan" peer_can_repeat
check "JSON of a window, with a budget of 0" matches \
	'{"oracles":*"budget":0,"slots":0,"blowup":null,*},"from":1,"list":\[0,2,0\]}' \
	"$(json --list --from 1 --count 3 2 0 1)"
check "a picture tells queries from dummies" prints "d0 q1 d0 d0 q1 q0 d1 q0 q0 d1 </svg>" \
	dots --embed 1,1,0,0,0 3 2
check "a picture without a run" prints "s0 s0 s1 s0 s0 s1 </svg>" dots 2 1
check "a picture of a long schedule shows a window" shows_a_window

check "no budget above 0" fails "every budget is 0" skprf schedule 0 0
check "too many slots" fails "2^32 slots" skprf schedule 2^31 1
check "too many slots for any weights" fails "no weights" skprf schedule --costs 1,2 2^31 2^31
check "a run past its budget prints no slot" fails "query 3*budget of oracle 1" \
	skprf schedule --embed 1,1,1 3 2
check "a window past the end" fails "has 10 slots" skprf schedule --list --from 11 --json 3 2
check "a huge list stops at a full disk" fails "No space" \
	to_full_disk skprf schedule --list 2000000000 7
check "a picture that cannot be saved" fails "No space" skprf schedule --svg /dev/full 3 2
finish
