// SPDX-License-Identifier: GPL-2.0
/* The key type "skprf".  Where it is refused, a logon key shows what success looks like. */
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/utsname.h>

#include "support/harness.h"
#include "support/keys.h"
#include "support/module.h"

NEEDS("device config:KEYS");

/* ALG_SET_KEY_BY_KEY_SERIAL, which the headers of Linux 6.1 lack */
#define SET_KEY_BY_SERIAL 7

static struct example e;

FIXTURE(type) {};

FIXTURE_SETUP(type)
{
	example_init(&e);
	new_session_keyring();
}

FIXTURE_TEARDOWN(type) {}

static int add_share(const char *type, const char *description, size_t len)
{
	return try_add_key(type, description, e.bytes[1], len, SESSION);
}

static bool gives_the_example(int key)
{
	e.shares[1] = (struct skprf_share_spec){ .key = key };
	return example_gives(&e, EXAMPLE_CONCAT);
}

TEST_F(type, holds_16_to_8192_bytes)
{
	EXPECT_EQ(-EINVAL, try_add_key("skprf", "a", NULL, 0, SESSION));
	EXPECT_EQ(-EINVAL, add_share("skprf", "a", 15));
	EXPECT_EQ(-EINVAL, add_share("skprf", "a", 8193));
	EXPECT_EQ(-ENOKEY, search_key(SESSION, "skprf", "a"));
	EXPECT_GT(add_share("skprf", "a", 16), 0);
	EXPECT_GT(add_share("skprf", "b", 8192), 0);
}

TEST_F(type, no_permission_lets_it_be_read_or_updated)
{
	int key = add_share("skprf", "a", 32), user = add_share("user", "a", 32);
	int logon = add_share("logon", "test:a", 32);
	char bytes[32] = {};

	ASSERT_EQ(0, key_control(KEYCTL_SETPERM, key, EVERY_PERMISSION, 0));
	EXPECT_EQ(0, key_control(KEYCTL_UPDATE, logon, (long)bytes, sizeof(bytes)));
	EXPECT_EQ(-EOPNOTSUPP, key_control(KEYCTL_UPDATE, key, (long)bytes, sizeof(bytes)));
	EXPECT_EQ(32, key_control(KEYCTL_READ, user, (long)bytes, sizeof(bytes)));
	EXPECT_EQ(-EOPNOTSUPP, key_control(KEYCTL_READ, key, (long)bytes, sizeof(bytes)));
	EXPECT_TRUE(gives_the_example(key));
}

TEST_F(type, adding_it_again_makes_another_key)
{
	int ring = add_session_key("keyring", "ring", NULL, 0);
	int key = add_share("skprf", "a", 32);

	ASSERT_EQ(0, key_control(KEYCTL_LINK, key, ring, 0));
	EXPECT_NE(key, add_session_key("skprf", "a", e.bytes[0], 32));
	EXPECT_TRUE(gives_the_example(key));
}

static int use_as_key(int alg, int key)
{
	return setsockopt(alg, SOL_ALG, SET_KEY_BY_SERIAL, &key, sizeof(key)) ? -errno : 0;
}

static bool is_linux_6_1(void)
{
	struct utsname system;

	return !uname(&system) && !strncmp(system.release, "6.1.", 4);
}

TEST_F(type, af_alg_refuses_it)
{
	int key = add_share("skprf", "test:a", 32), logon = add_share("logon", "test:a", 32);
	__u8 by_bytes[32], by_serial[32];
	int alg, other;

	SKIP_WITHOUT("af_alg");
	alg = alg_open("hmac(sha256)");
	other = alg_open("hmac(sha256)");
	ASSERT_EQ(0, alg_setkey(other, e.bytes[1], 32));
	ASSERT_EQ(32, alg_digest(other, "a", 1, by_bytes, 32));

	ASSERT_EQ(0, key_control(KEYCTL_SETPERM, key, EVERY_PERMISSION, 0));
	EXPECT_EQ(-ENOPROTOOPT, use_as_key(alg, key));
	EXPECT_EQ(-ENOKEY, alg_digest(alg, "a", 1, by_serial, 32));

	if (is_linux_6_1()) {
		/* Its AF_ALG takes no key from a keyring. */
		EXPECT_EQ(-ENOPROTOOPT, use_as_key(alg, logon));
	} else {
		ASSERT_EQ(0, use_as_key(alg, logon));
		ASSERT_EQ(32, alg_digest(alg, "a", 1, by_serial, 32));
		EXPECT_EQ(0, memcmp(by_bytes, by_serial, 32));
	}
}

/* /proc/key-users has "uid: usage keys/instantiated keys/most bytes/most". */
static int charged_bytes(void)
{
	FILE *users = fopen("/proc/key-users", "r");
	unsigned int uid;
	int bytes;

	REQUIRE(users);
	do {
		REQUIRE_EQ(2, fscanf(users, "%u: %*d %*d/%*d %*d/%*d %d/%*d", &uid, &bytes));
	} while (uid != getuid());
	fclose(users);
	return bytes;
}

TEST_F(type, is_charged_like_a_logon_key)
{
	int before, cost, key;

	SKIP_WITHOUT("root");
	become_stranger();
	new_session_keyring();
	before = charged_bytes();
	ASSERT_GT(add_share("logon", "test:a", 4000), 0);
	cost = charged_bytes() - before;
	key = add_share("skprf", "test:a", 4000);
	EXPECT_GT(cost, 4000);
	EXPECT_EQ(before + 2 * cost, charged_bytes());
	ASSERT_EQ(0, key_control(KEYCTL_REVOKE, key, 0, 0));
	EXPECT_EQ(before + 2 * cost - 4000, charged_bytes());
}

/* A test that unloads holds no descriptor, and so has no fixture. */
static int pin(void)
{
	static const char share[32];
	int key;

	/* This waits for the keys of earlier tests to be collected. */
	REQUIRE_EQ(0, unload_module("skprf"));
	REQUIRE_EQ(-ENODEV, try_add_key("skprf", "a", share, sizeof(share), SESSION));
	REQUIRE_EQ(0, load_module());
	key = add_session_key("skprf", "a", share, sizeof(share));
	REQUIRE_EQ(1, module_references());
	REQUIRE_EQ(-EWOULDBLOCK, try_unload_module());
	return key;
}

TEST(keeps_the_module_loaded_until_it_ends)
{
	int key;

	SKIP_WITHOUT("unload");
	new_session_keyring();
	EXPECT_EQ(0, key_control(KEYCTL_UNLINK, pin(), SESSION, 0));
	EXPECT_EQ(0, key_control(KEYCTL_INVALIDATE, pin(), 0, 0));
	key = pin();

	/* A revoked key stays in its keyring for minutes, but has nothing to lose. */
	EXPECT_EQ(0, key_control(KEYCTL_REVOKE, key, 0, 0));
	EXPECT_EQ(0, module_references());
	EXPECT_EQ(0, try_unload_module());
	ASSERT_EQ(0, load_module());
	EXPECT_EQ(-ENOKEY, search_key(SESSION, "skprf", "a"));
}

/* request_key() leaves such a key when its helper finds nothing. */
TEST(a_negative_key_holds_no_reference)
{
	SKIP_WITHOUT("unload");
	new_session_keyring();
	ASSERT_EQ(0, unload_module("skprf"));
	ASSERT_EQ(0, load_module());
	EXPECT_EQ(-1, syscall(SYS_request_key, "skprf", "a", "callout", SESSION));
	EXPECT_EQ(sizeof(int), key_control(KEYCTL_READ, SESSION, 0, 0));
	EXPECT_EQ(0, try_unload_module());
	EXPECT_EQ(0, load_module());
}

TEST_HARNESS_MAIN
