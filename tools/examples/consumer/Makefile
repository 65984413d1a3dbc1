# SPDX-License-Identifier: GPL-2.0
# Builds the example against an installed skprf.  Copy this folder anywhere.

RELEASE ?= $(shell uname -r)
KDIR ?= /lib/modules/$(RELEASE)/build
SKPRF ?= /lib/modules/$(RELEASE)/skprf

modules clean:
	$(MAKE) -C $(KDIR) M=$(CURDIR) SKPRF_INCLUDE=$(SKPRF)/include \
		KBUILD_EXTRA_SYMBOLS=$(SKPRF)/Module.symvers $@

.PHONY: modules clean
