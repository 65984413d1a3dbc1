# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# TAP output for the shell tests.  A test sources this and ends with "finish".

tap_count=0
tap_failures=0

# check NAME COMMAND...: the command, run in a subshell, must succeed.
check() {
	tap_name=$1
	shift
	tap_count=$((tap_count + 1))
	if tap_output=$("$@" 2>&1); then
		echo "ok $tap_count $tap_name"
	else
		printf '%s\n' "$tap_output" | sed 's/^/# /'
		echo "not ok $tap_count $tap_name"
		tap_failures=$((tap_failures + 1))
	fi
}

# skip NAME REASON
skip() {
	tap_count=$((tap_count + 1))
	echo "ok $tap_count $1 # SKIP $2"
}

# same EXPECTED ACTUAL
same() {
	[ "$1" = "$2" ] && return
	printf 'expected: %s\ngot:      %s\n' "$1" "$2"
	return 1
}

# unload MODULE: waits, since the self-test of a new algorithm holds its module.
unload() {
	for _ in $(seq 100); do
		rmmod "$1" 2>/dev/null && return
		sleep 0.1
	done
	rmmod "$1"
}

finish() {
	echo "1..$tap_count"
	exit $((tap_failures > 0))
}
