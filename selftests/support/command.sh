# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# What the tests of the skprf command share.  Starting a process is slow in a
# guest, so these keep to the shell's built-in commands.
: "${here:?source lib.sh first}" "${results:?}"

# What model/tools_cases.py wrote
# shellcheck disable=SC2034
cases=$here/data/tools
# The check value of concat, for a.bin, b.bin and the context "example"
# shellcheck disable=SC2034
example=c77f65148aa1b84baf81537af13d3224a704ed64ced975c56044cbdd1df9643f
work=$(mktemp -d)
at_exit "rm -rf '$work'"

# matches PATTERN TEXT
matches() {
	# shellcheck disable=SC2254
	case $2 in
	$1) return 0 ;;
	esac
	printf 'expected: %s\ngot:      %s\n' "$1" "$2"
	return 1
}

# read_lines FILE: sets $lines to its lines, with a "|" for each line's end.
read_lines() {
	lines=
	while IFS= read -r line; do
		lines="$lines$line|"
	done <"$1"
	lines=$lines$line
}

# ends STATUS OUTPUT ERROR COMMAND...: ERROR is a pattern.
ends() {
	status=$1 output=$2 error=$3
	shift 3
	"$@" >"$work/stdout" 2>"$work/stderr"
	got=$?
	read_lines "$work/stderr"
	matches "$error" "$lines" && same "$status" "$got" || return
	read_lines "$work/stdout"
	same "$output" "$lines"
}

# prints LINES COMMAND...: LINES has a "|" between lines.
prints() {
	output=$1
	shift
	ends 0 "$output${output:+|}" "" "$@"
}

# fails_after LINES STATUS CAUSE COMMAND...: with one line, which holds the pattern CAUSE.
fails_after() {
	output=$1 status=$2 cause=$3
	shift 3
	ends "$status" "$output${output:+|}" "skprf: *$cause*|" "$@" || return
	{ read -r line && ! read -r line; } <"$work/stderr"
}

# fails CAUSE COMMAND...
fails() {
	fails_after "" 1 "$@"
}

# misused CAUSE COMMAND...
misused() {
	fails_after "" 2 "$@"
}

# given INPUT COMMAND...: INPUT, with printf's escapes, is its standard input.
given() {
	printf '%b' "$1" >"$work/stdin"
	shift
	"$@" <"$work/stdin"
}

# to_full_disk COMMAND...
to_full_disk() {
	"$@" >/dev/full
}

# as_user COMMANDS: not every guest's busybox has su.
as_user() {
	nsenter -S 1000 -G 1000 sh -c "$1"
}

# check_cases FILE: each line has a name, the output and skprf's arguments.
check_cases() {
	results_before=$results
	[ ! -e "$1" ] || while IFS=';' read -r name expected arguments; do
		# shellcheck disable=SC2086
		check "$name" prints "$expected" skprf $arguments
	done <"$1"
	checked_some "$1" $((results - results_before))
}
