#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The README's kernel example is part of the consumer, which the guests run.
. ./support/host.sh

is_an_excerpt() {
	excerpt=$(awk '/^```/ { code = /c$/; next } code' ../README.md |
		tr -d ' \t\n')
	[ -n "$excerpt" ] &&
		tr -d ' \t\n' <../tools/examples/consumer/skprf_consumer.c |
		grep -qF "$excerpt"
}

check "the README's C is the consumer's" is_an_excerpt
finish
