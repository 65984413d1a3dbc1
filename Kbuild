# SPDX-License-Identifier: GPL-2.0
# The build outside a kernel tree: one skprf.ko, with the device.

CONFIG_CRYPTO_SKPRF := m
CONFIG_CRYPTO_SKPRF_DEVICE := m
CONFIG_CRYPTO_SKPRF_KUNIT_TEST := $(CONFIG_SKPRF_KUNIT_TEST)

version := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"$$/\1/p' $(src)/dkms.conf)
CFLAGS_module/main.o := -DSKPRF_VERSION='"$(version)"'
ccflags-y += -I$(src)/module/include -I$(src)/uapi

here := module/
include $(src)/module/Kbuild

ifeq ($(SKPRF_GCOV),y)
GCOV_PROFILE := y
endif
