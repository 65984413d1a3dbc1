#!/bin/sh
# SPDX-License-Identifier: MIT
# What "make bench" runs in its guest: all parts with the generic drivers, then
# SHA-256 again with the accelerated one.
set -eu

show_driver() {
	awk '$1 == "name" { name = $3 } $1 == "driver" { driver = $3 }
	     $1 == "priority" && name == "sha256" && $3 > best {
		best = $3; chosen = driver }
	     END { print "\n== Guest instructions; sha256 is " chosen }' /proc/crypto
}

modprobe skprf_bench
show_driver
skprf-bench

# The module keeps the driver that it found first.
modprobe -r skprf_bench skprf
modprobe -a sha256-ssse3 skprf_bench
show_driver
skprf-bench sha256
