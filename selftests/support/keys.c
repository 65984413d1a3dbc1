// SPDX-License-Identifier: GPL-2.0
/* Making, finding and judging kernel keys. */
#include <errno.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "keys.h"

/* Far above the ranges that accounts and subordinate ids are usually given */
#define FIRST_STRANGER 2000000000

long key_control(int operation, long a, long b, long c)
{
	long ret = syscall(SYS_keyctl, operation, a, b, c, 0L);

	return ret < 0 ? -errno : ret;
}

int try_add_key(const char *type, const char *description, const void *data, size_t len,
		int keyring)
{
	int key = syscall(SYS_add_key, type, description, data, len, keyring);

	return key < 0 ? -errno : key;
}

int search_key(int keyring, const char *type, const char *description)
{
	return key_control(KEYCTL_SEARCH, keyring, (long)type, (long)description);
}

void new_session_keyring(void)
{
	REQUIRE(key_control(KEYCTL_JOIN_SESSION_KEYRING, 0, 0, 0) > 0);
}

int add_session_key(const char *type, const char *description, const void *data, size_t len)
{
	int key = try_add_key(type, description, data, len, SESSION);

	REQUIRE(key > 0);
	return key;
}

void become_stranger(void)
{
	REQUIRE_EQ(0, setuid(FIRST_STRANGER + getpid()));
}

void expire_key(int key)
{
	REQUIRE_EQ(0, key_control(KEYCTL_SET_TIMEOUT, key, 1, 0));
	while (key_control(KEYCTL_GET_KEYRING_ID, key, 0, 0) == key)
		usleep(100000);
}

int store_example(const struct example *example, __u32 flags, const char *description,
		  int keyring)
{
	struct skprf_derive_args args = example->args;

	args.flags |= flags;
	args.out = 0;
	args.key_description = ptr_to_u64(description);
	args.keyring = keyring;
	return call(example->device, SKPRF_IOC_DERIVE, &args);
}

const char *model_value(const char *name)
{
	static char hex[129];
	char path[64];
	FILE *file;

	snprintf(path, sizeof(path), "data/keys/%s", name);
	file = fopen(path, "r");
	REQUIRE(file && fscanf(file, "%128s", hex) == 1);
	fclose(file);
	return hex;
}

bool key_holds(const struct example *example, int key, const char *name)
{
	struct skprf_share_spec share = { .key = key };
	static struct example probe;

	probe.device = example->device;
	probe.args = derive_args(&share, 1, probe.out, 32);
	probe.args.context_len = 0;
	return example_gives(&probe, model_value(name));
}
