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

# Loading skprf brings in every SHA-256 driver, and the device keeps the best
# that it finds at first use.
modprobe skprf_bench
# Let background work end: the boot's, and the self-tests that hold the driver.
sleep 10
rmmod sha256_ssse3
show_driver
skprf-bench

rmmod skprf_bench skprf
modprobe -a sha256-ssse3 skprf_bench
show_driver
skprf-bench sha256
