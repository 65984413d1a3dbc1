# SPDX-License-Identifier: GPL-2.0
# Builds the C selftests.  "make test" at the top runs this, and sets:
#   O              where the programs go
#   KERNEL_SOURCE  a kernel tree, for kselftest_harness.h
#   TOOLS          the folder that holds libskprf.a
#   SUFFIX         what to append to each program's name

CFLAGS ?= -O2
override CFLAGS += -Wall -Werror -pthread
override CPPFLAGS += -D_GNU_SOURCE= -MMD -MP -I. -I../uapi -I../tools/lib \
	-isystem $(KERNEL_SOURCE)/tools/testing/selftests

sources := $(wildcard *.c debug/*.c stock/*.c)
programs := $(sources:%.c=$(O)/%$(SUFFIX))
support := $(patsubst %.c,$(O)/%.o,$(wildcard support/*.c))

all: $(programs)

# A program that no longer builds must not run in its old form.
$(programs): $(O)/%$(SUFFIX): $(O)/%.o $(support) $(wildcard $(TOOLS)/libskprf.a)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lm

$(O)/%.o: %.c Makefile
	mkdir -p $(@D)
	$(RM) $(if $(filter $@,$(support)),$(programs),$(O)/$*$(SUFFIX))
	$(CC) $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

-include $(sources:%.c=$(O)/%.d) $(support:.o=.d)

.PHONY: all
