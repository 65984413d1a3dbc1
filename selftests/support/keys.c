// SPDX-License-Identifier: GPL-2.0
/* Kernel keys to use as shares. */
#include <sys/syscall.h>
#include <unistd.h>
#include <linux/keyctl.h>

#include "support.h"

void new_session_keyring(void)
{
	REQUIRE(syscall(SYS_keyctl, KEYCTL_JOIN_SESSION_KEYRING, NULL) > 0);
}

int add_session_key(const char *type, const char *description, const void *data, size_t len)
{
	int key = syscall(SYS_add_key, type, description, data, len, KEY_SPEC_SESSION_KEYRING);

	REQUIRE(key > 0);
	return key;
}
