#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The targets of lib.mk, with a test that skips on any machine that may not be changed.
. ./support/host.sh
. ./support/command.sh

unset MAKEFLAGS MFLAGS SKPRF_MAY_CHANGE_MACHINE
skipped="*# 1..0 # SKIP needs *ok 1 selftests: *load_test.sh # SKIP*"

selftests() {
	make -s -j2 OUTPUT="$work/out" TOOLS="$built" TESTS=load_test "$@"
}

cleans() {
	selftests clean && same "" "$(ls -A "$work/out")"
}

check "run_tests runs a test, with the timeout of settings" \
	matches "*timeout to 900$skipped" "$(selftests run_tests 2>&1)"
check "install" selftests install INSTALL_PATH="$work/installed"
check "it has config and settings" ls "$work/installed/skprf/config" "$work/installed/skprf/settings"
check "run_kselftest.sh runs what was installed" \
	matches "$skipped" "$("$work/installed/run_kselftest.sh" 2>&1)"
check "clean leaves nothing" cleans
finish
