# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# What every shell test sources.  It ends with "finish".

# The folder of the tests, their data and the programs that were built for them
here=$PWD
PATH=$here:$here/examples:$PATH

# host.sh has set this, and the ktap functions, for the checks that need no kernel.
if [ -z "${support:-}" ]; then
	support=$here
	# shellcheck source=/dev/null
	. ./ktap_helpers.sh
fi
ktap_print_header

results=0
cleanups=

# at_exit COMMANDS: run them, the latest first, however the test ends.
at_exit() {
	cleanups="$1
$cleanups"
}
trap 'eval "$cleanups"' EXIT
trap 'exit 1' HUP INT PIPE TERM

# report pass|fail|skip NAME: kselftest's helpers would expand a * in the name.
report() {
	results=$((results + 1))
	set -f
	"ktap_test_$1" "$2"
	set +f
}

# check NAME COMMAND...: the command, run in a subshell, must succeed.
check() {
	check_name=$1
	shift
	if check_output=$("$@" 2>&1); then
		report pass "$check_name"
	else
		printf '%s\n' "$check_output" | sed 's/^/# /'
		report fail "$check_name"
	fi
}

# has WORD...: whether the machine has all this.  lacks.sh knows the words.
has() {
	lacking=$("$support/lacks.sh" "$@") || exit 1
	[ -z "$lacking" ]
}

# needs WORD...: skips the whole test.  It comes before the first check.
needs() {
	has "$@" && return
	ktap_skip_all "$lacking"
	exit "$KSFT_SKIP"
}

# check_if 'WORD...' NAME COMMAND...
check_if() {
	# shellcheck disable=SC2086 # a list of words
	if has $1; then
		shift
		check "$@"
	else
		report skip "$2: $lacking"
	fi
}

# checked_some WHAT COUNT: a loop over a list that is empty or missing has failed.
checked_some() {
	[ "$2" -gt 0 ] || report fail "nothing was checked of $1"
}

# same EXPECTED ACTUAL
same() {
	[ "$1" = "$2" ] && return
	printf 'expected: %s\ngot:      %s\n' "$1" "$2"
	return 1
}

finish() {
	checked_some "this test" "$results"
	ktap_set_plan "$results"
	ktap_finished
}
