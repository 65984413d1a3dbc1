#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The shell tests' own helpers: they fail when nothing was checked, skip with a
# reason, and clean up however a test ends.
. ./support/host.sh
. ./support/command.sh

# test_ends STATUS PATTERN COMMANDS: a test of these commands ends so, and prints that.
test_ends() {
	output=$(sh -c ". ./support/host.sh; . ./support/command.sh; . ./manual/page.sh
		$3; finish" 2>&1)
	same "$1" $? && matches "*$2*" "$output"
}

: >"$work/empty"
passes="check fine true"
nothing="not ok*nothing was checked"

check "a test that passes" test_ends 0 "ok 1 fine*1..1" "$passes"
check "a test that fails" test_ends 1 "not ok 2 bad" "$passes; check bad false"
check "a test of nothing fails" test_ends 1 "$nothing" :
check "an empty list of cases fails" test_ends 1 "$nothing" "$passes; check_cases $work/empty"
check "a missing list of cases fails" test_ends 1 "$nothing" "$passes; check_cases $work/none"
check "a page without examples fails" test_ends 1 "$nothing" "$passes; check_page p $work"
check "a missing program skips all" test_ends 4 "SKIP needs the program no-such" \
	"needs program:sh program:no-such; $passes"
check "or one case" test_ends 0 "ok 1 one: needs the file /no/such # SKIP" \
	"check_if file:/no/such one false"
check "an unknown need fails" test_ends 1 "unknown word" "needs wrod; $passes"
check "changing the machine needs leave" test_ends 4 "SKIP needs" \
	"unset SKPRF_MAY_CHANGE_MACHINE; needs change; $passes"
check "a test that is killed cleans up, in reverse" test_ends 1 "second*first" \
	"at_exit 'echo first'; at_exit 'echo second'; kill \$\$"
finish
