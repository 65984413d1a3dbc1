# SPDX-License-Identifier: GPL-2.0

version := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"$$/\1/p' $(src)/dkms.conf)

ccflags-y += -I$(src)/module/include -I$(src)/uapi
CFLAGS_module/main.o += -DSKPRF_VERSION='"$(version)"'

obj-m += skprf.o
objects = $(patsubst $(src)/%.c,%.o,$(wildcard $(1:%=$(src)/module/%/*.c)))
skprf-y := module/main.o $(call objects,kdf schedule mux device)
skprf-$(CONFIG_KEYS) += $(call objects,keys)

obj-$(CONFIG_SKPRF_KUNIT_TEST) += skprf_kunit.o
skprf_kunit-y := $(call objects,tests)

ifeq ($(SKPRF_GCOV),y)
GCOV_PROFILE := y
endif
ccflags-y += -Wno-switch
