# SPDX-License-Identifier: GPL-2.0

version := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"$$/\1/p' $(src)/dkms.conf)

ccflags-y += -I$(src)/module/include -I$(src)/uapi
CFLAGS_module/main.o += -DSKPRF_VERSION='"$(version)"'

obj-m += skprf.o
skprf-y := $(addprefix module/, \
	main.o selftest.o prf.o api.o blob.o template.o \
	device.o hashes.o shares.o derive.o status.o \
	schedule.o cursor.o schedule_file.o \
	message.o oracle.o mux.o mux_create.o mux_file.o)
skprf-$(CONFIG_KEYS) += module/keyring.o

obj-$(CONFIG_SKPRF_KUNIT_TEST) += skprf_kunit.o
skprf_kunit-y := $(addprefix module/tests/, \
	fixture.o model_kunit.o api_kunit.o template_kunit.o schedule_kunit.o)

ifeq ($(SKPRF_GCOV),y)
GCOV_PROFILE := y
endif
