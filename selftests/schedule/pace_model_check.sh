#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# KUnit's expectations for pace are committed, so that kunit.py needs no help.
# After a change to the model, print them again into that file.

. ./support/host.sh

is_current() {
	python3 "$support/../model/pace_model.py" |
		cmp - "$support/../../module/tests/pace_expected.h"
}

check "pace_expected.h is what pace_model.py prints" is_current
finish
