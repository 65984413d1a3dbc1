#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The man pages agree with the headers and the module.
. ./support/host.sh
. ./support/command.sh

man=../Documentation/man
library=../tools/lib/skprf.h
uapi=../uapi/linux/skprf.h

# declarations FILE: each prototype and struct of a header or a page, on one line.
declarations() {
	sed -e '/^\.BI* /{ s///; s/"//g; }' -e 's|/\*.*\*/||' "$1" | awk '
		!end && /^struct skprf_[a-z_]* \{/ { end = "^};" }
		!end && /^[a-z][a-z0-9_ ]*[ *]skprf_[a-z_]*\(/ { end = "\\);" }
		end { text = text $0 }
		end && $0 ~ end { gsub(/[ \t]/, "", text); print text; text = end = "" }' | sort
}

# agree HEADER PAGE
agree() {
	declarations "$1" >"$work/header"
	declarations "$2" >"$work/page"
	[ -s "$work/header" ] && diff "$work/header" "$work/page"
}

# notices HEADER PAGE SED-SCRIPT: the page no longer agrees after this change.
notices() {
	sed "$3" "$2" >"$work/changed"
	! agree "$1" "$work/changed"
}

# mentions WORDS: skprf.4 has each of them, and there are some.
mentions() {
	[ -n "$1" ] || return
	sed 's/\\-/-/g' "$man/skprf.4" >"$work/plain"
	for word in $1; do
		grep -qw -e "$word" "$work/plain" || { echo "$word is missing"; return 1; }
	done
}

# found PATTERN FILE...
found() {
	grep -ohE "$@" | sort -u
}

check "libskprf.3 has the header's prototypes and structs" agree $library $man/libskprf.3
check "skprf.4 has the header's structs" agree $uapi $man/skprf.4
check "every function of the library is compared" \
	same "$(grep -c '^[[:space:]]*skprf_.*;' ../tools/lib/libskprf.map)" \
	"$(declarations $library | grep -c ');$')"
check "another type is noticed" notices $library $man/libskprf.3 's/ssize_t/int/'
check "a missing argument is noticed" notices $library $man/libskprf.3 's/ ", size_t " count//'
check "a missing field is noticed" notices $uapi $man/skprf.4 '/pace_ns;/d'
check "skprf.4 has each command, flag, mode and kind" mentions \
	"$(found 'SKPRF_(IOC|FEATURE|DERIVE|MODE|ORACLE|MUX|EXCHANGE)_[A-Z_]+' $uapi | grep -v MAGIC)"
check "skprf.4 has each errno of ioctls.rst" mentions \
	"$(found '^`+E[A-Z0-9]+' ../Documentation/ioctls.rst | tr -cd 'A-Z0-9\n')"
check "skprf.4 has each field of fdinfo" mentions \
	"$(found 'skprf-[a-z-]+:' ../module/device/*.c | tr -d :)"
finish
