#!/bin/sh
# SPDX-License-Identifier: MIT
# What "make bench" runs on a CPU without SHA-NI: all parts with the generic
# drivers, then SHA-256 again with the best one that is left.
set -eu

show_driver() {
	awk '$1 == "name" { name = $3 } $1 == "driver" { driver = $3 }
	     $1 == "priority" && name == "sha256" && $3 > best {
		best = $3; chosen = driver }
	     END { print "\n== sha256 is " chosen }' /proc/crypto
}

# New kernels have one driver, which chooses its code at boot.
if [ ! -e /sys/module/sha256_ssse3/refcnt ]; then
	show_driver
	exec skprf-bench
fi

# Loading skprf brought in every SHA-256 driver, and the device keeps the best
# that it finds at first use.
rmmod sha256_ssse3
show_driver
skprf-bench generic sha3-256 context schedule mux

rmmod skprf_bench skprf
modprobe -a sha256-ssse3 skprf_bench
show_driver
skprf-bench sha256
