# SPDX-License-Identifier: MIT
# Builds O/skprf-bench, which needs OpenSSL's headers.

O ?= ../../build/bench
CFLAGS ?= -O2

$(O)/skprf-bench: $(wildcard *.[ch]) module/request.h ../../uapi/linux/skprf.h
	mkdir -p $(@D)
	$(CC) $(CFLAGS) -Wall -Wextra $(if $(WERROR),-Werror) -D_GNU_SOURCE \
		-I../../uapi $(LDFLAGS) -o $@ $(filter %.c,$^) -lcrypto -lm
