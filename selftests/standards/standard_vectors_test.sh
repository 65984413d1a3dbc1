#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Every published record of the standard modes and the suites, through the command.
. ./lib.sh
. ./command.sh
. ./records.sh

needs device

# published FILE COUNT
published() {
	check_if "vectors:standards/$1" "the $2 records of $1" all_agree "$@"
}

published rfc5869 9
published nist-hkdf 97
published nist-onestep-counter 121
published etsi-catkdf 24
published tls13-hybrid 12
published vendors 27
published combiners 65
finish
