# SPDX-License-Identifier: MIT
# Builds O/skprf-bench, which needs OpenSSL's headers.

O ?= ../../build/bench
CFLAGS ?= -O2

$(O)/skprf-bench: $(wildcard *.[ch]) module/request.h ../../uapi/linux/skprf.h
	mkdir -p $(@D)
	$(CC) $(CFLAGS) -Wall -Wextra $(if $(WERROR),-Werror) -D_GNU_SOURCE \
		-I../../uapi $(LDFLAGS) -o $@ $(filter %.c,$^) -lcrypto -lm

# On a machine where skprf is installed; this loads a module into its kernel.
RELEASE ?= $(shell uname -r)
SKPRF ?= /lib/modules/$(RELEASE)/skprf

run: $(O)/skprf-bench
	$(MAKE) -C /lib/modules/$(RELEASE)/build M=$(CURDIR)/module \
		SKPRF_INCLUDE=$(SKPRF)/include \
		KBUILD_EXTRA_SYMBOLS=$(SKPRF)/Module.symvers modules
	modprobe skprf
	insmod module/skprf_bench.ko
	$<; status=$$?; rmmod skprf_bench; exit $$status

.PHONY: run
