// SPDX-License-Identifier: GPL-2.0
/* Kernel keys as shares and as outputs.  Each test has a new session keyring. */
#include <sys/syscall.h>
#include <linux/keyctl.h>

#include "support/example.h"
#include "support/harness.h"

NEEDS("device config:KEYS");

#define SESSION		KEY_SPEC_SESSION_KEYRING
#define POSSESSOR_ALL	0x3f000000
#define POSSESSOR_WRITE	0x04000000
#define POSSESSOR_SEARCH 0x08000000

static struct example e;

static long keyctl(int operation, long a, long b, long c)
{
	long ret = syscall(SYS_keyctl, operation, a, b, c, 0L);

	return ret < 0 ? -errno : ret;
}

static int add_key(const char *type, const char *description,
		   const void *payload, size_t len)
{
	int key = syscall(SYS_add_key, type, description, payload, len, SESSION);

	REQUIRE(key > 0);
	return key;
}

static void new_session(void)
{
	REQUIRE(keyctl(KEYCTL_JOIN_SESSION_KEYRING, 0, 0, 0) > 0);
}

/* A user who owns no keys yet, even if this program has run before. */
static void become_stranger(void)
{
	REQUIRE_EQ(0, setuid(100000 + getpid()));
	new_session();
}

static void expire(int key)
{
	REQUIRE_EQ(0, keyctl(KEYCTL_SET_TIMEOUT, key, 1, 0));
	while (keyctl(KEYCTL_GET_KEYRING_ID, key, 0, 0) == key)
		usleep(100000);
}

/* Move the example's second share into a key. */
static int hold_share(const char *type, const char *description, size_t len)
{
	int key = add_key(type, description, e.bytes[1], len);

	e.shares[1] = (struct skprf_share_spec){ .key = key };
	return key;
}

static int store(const char *description, int keyring)
{
	struct skprf_derive_args args = e.args;

	args.flags |= SKPRF_DERIVE_TO_KEY;
	args.out = 0;
	args.key_description = ptr_to_u64(description);
	args.keyring = keyring;
	return call(e.device, SKPRF_IOC_DERIVE, &args);
}

/* Whether a key holds what the model says, judged by its use as a share. */
static bool holds(int key, const char *name)
{
	FILE *cases = fopen("data/derive.stored", "r");
	static struct example probe;
	struct skprf_share_spec share = { .key = key };
	char title[16], hex[65];

	REQUIRE(cases);
	do {
		REQUIRE_EQ(2, fscanf(cases, "%15s %64s", title, hex));
	} while (strcmp(title, name));
	fclose(cases);

	probe.device = e.device;
	probe.args = (struct skprf_derive_args){
		.hash = SKPRF_HASH_SHA256,
		.n_shares = 1,
		.shares = ptr_to_u64(&share),
		.out = ptr_to_u64(probe.out),
		.out_len = 32,
	};
	return example_gives(&probe, hex);
}

/* Create a multiplexer whose one oracle is the PRF on the example's shares. */
static int prf_oracle(void)
{
	struct skprf_oracle_spec oracle = {
		.budget = { 1, 1 },
		.kind = SKPRF_ORACLE_PRF,
		.hash = SKPRF_HASH_SHA256,
		.shares = e.args.shares,
		.n_shares = e.args.n_shares,
	};
	struct skprf_mux_args args = { 0, 1, ptr_to_u64(&oracle) };

	return call(e.device, SKPRF_IOC_MUX, &args);
}

static void expect_refusal(struct __test_metadata *_metadata, int error)
{
	EXPECT_EQ(-error, example_derive(&e));
	EXPECT_EQ(-error, prf_oracle());
}

FIXTURE(keys) {};

FIXTURE_SETUP(keys)
{
	example_init(&e);
	new_session();
}

FIXTURE_TEARDOWN(keys) {}

TEST_F(keys, logon_and_user_keys_are_shares)
{
	hold_share("logon", "skprf:a", 32);
	EXPECT_TRUE(example_gives(&e, EXAMPLE_CONCAT));
	hold_share("user", "skprf:", 32);
	EXPECT_TRUE(example_gives(&e, EXAMPLE_CONCAT));
}

TEST_F(keys, the_prf_oracle_fixes_its_shares_at_creation)
{
	int key = hold_share("logon", "skprf:a", 32), client = prf_oracle();
	__u8 wanted[32], answer[32];
	struct skprf_exchange_args query = {
		.flags = SKPRF_EXCHANGE_SEND | SKPRF_EXCHANGE_RECEIVE,
		.send = e.args.context,
		.send_len = e.args.context_len,
		.receive = ptr_to_u64(answer),
		.receive_size = sizeof(answer),
	};

	ASSERT_EQ(0, keyctl(KEYCTL_REVOKE, key, 0, 0));
	ASSERT_EQ(0, call(client, SKPRF_IOC_QUERY, &query));
	hex_decode(EXAMPLE_CONCAT, wanted, sizeof(wanted));
	EXPECT_EQ(0, memcmp(answer, wanted, sizeof(wanted)));
}

TEST_F(keys, share_needs_the_prefix_and_the_type)
{
	hold_share("logon", "fscrypt:a", 32);
	expect_refusal(_metadata, EKEYREJECTED);
	hold_share("user", "skprf", 32);
	expect_refusal(_metadata, EKEYREJECTED);
	e.shares[1].key = add_key("keyring", "skprf:a", NULL, 0);
	expect_refusal(_metadata, EKEYREJECTED);
}

TEST_F(keys, share_has_the_usual_limits)
{
	hold_share("logon", "skprf:a", 15);
	expect_refusal(_metadata, EINVAL);
	hold_share("logon", "skprf:a", 8193);
	expect_refusal(_metadata, EINVAL);
}

TEST_F(keys, share_is_a_key_or_bytes)
{
	hold_share("logon", "skprf:a", 32);
	e.shares[1].len = 32;
	expect_refusal(_metadata, EINVAL);
	e.shares[1].len = 0;
	e.shares[1].data = 1;
	expect_refusal(_metadata, EINVAL);
	e.shares[1] = (struct skprf_share_spec){ .key = SESSION };
	expect_refusal(_metadata, EINVAL);
	e.shares[1].key = 1;
	expect_refusal(_metadata, ENOKEY);
}

TEST_F(keys, xor_and_raw_take_no_key)
{
	hold_share("user", "skprf:a", 32);
	e.args.mode = SKPRF_MODE_XOR;
	EXPECT_EQ(-EPERM, example_derive(&e));
	e.args.mode = SKPRF_MODE_RAW;
	EXPECT_EQ(-EPERM, example_derive(&e));
	EXPECT_EQ(-EPERM, store("test:a", SESSION));
}

TEST_F(keys, share_needs_search_permission_alone)
{
	int key = hold_share("user", "skprf:a", 32);

	ASSERT_EQ(0, keyctl(KEYCTL_SETPERM, key, POSSESSOR_SEARCH, 0));
	EXPECT_TRUE(example_gives(&e, EXAMPLE_CONCAT));

	key = hold_share("user", "skprf:b", 32);
	ASSERT_EQ(0, keyctl(KEYCTL_SETPERM, key, POSSESSOR_ALL & ~POSSESSOR_SEARCH, 0));
	expect_refusal(_metadata, EACCES);
}

TEST_F(keys, another_users_share_and_keyring)
{
	int ring = keyctl(KEYCTL_GET_KEYRING_ID, KEY_SPEC_USER_KEYRING, 1, 0);
	int key = hold_share("logon", "skprf:keys_test", 32);
	struct skprf_share_spec held = e.shares[1];

	/* Root's own keyring keeps it alive once this session is left. */
	ASSERT_EQ(0, keyctl(KEYCTL_LINK, key, KEY_SPEC_USER_KEYRING, 0));
	ASSERT_EQ(0, keyctl(KEYCTL_SET_TIMEOUT, key, 600, 0));
	example_init(&e);
	become_stranger();

	EXPECT_EQ(-EACCES, store("test:a", ring));
	e.shares[1] = held;
	expect_refusal(_metadata, EACCES);
}

TEST_F(keys, revoked_share_and_keyring)
{
	int ring = add_key("keyring", "ring", NULL, 0);

	ASSERT_EQ(0, keyctl(KEYCTL_REVOKE, ring, 0, 0));
	EXPECT_EQ(-EKEYREVOKED, store("test:a", ring));
	ASSERT_EQ(0, keyctl(KEYCTL_REVOKE, hold_share("logon", "skprf:a", 32), 0, 0));
	expect_refusal(_metadata, EKEYREVOKED);
}

TEST_F(keys, expired_share_and_keyring)
{
	int ring = add_key("keyring", "ring", NULL, 0);

	expire(ring);
	EXPECT_EQ(-EKEYEXPIRED, store("test:a", ring));
	expire(hold_share("logon", "skprf:a", 32));
	expect_refusal(_metadata, EKEYEXPIRED);
}

TEST_F(keys, stored_output_is_sealed_and_unreadable)
{
	int key = store("skprf:out", SESSION);
	char text[128];

	ASSERT_GT(key, 0);
	EXPECT_TRUE(holds(key, "concat"));
	EXPECT_EQ(key, keyctl(KEYCTL_SEARCH, SESSION, (long)"logon", (long)"skprf:out"));
	EXPECT_EQ(-EOPNOTSUPP, keyctl(KEYCTL_READ, key, (long)text, sizeof(text)));

	/* The model's key is the check value's. */
	hex_decode("71fc7e8fddd1ed2081e7d0b248b9e1517b14248ca5358ff3b062ae7c500a33ba",
		   text, sizeof(text));
	EXPECT_TRUE(holds(add_key("logon", "skprf:check", text, 32), "concat"));
}

TEST_F(keys, any_output_can_be_stored_and_replaces_the_last)
{
	int key = store("skprf:out", SESSION);

	e.args.mode = SKPRF_MODE_XOR;
	EXPECT_EQ(key, store("skprf:out", SESSION));
	EXPECT_TRUE(holds(key, "xor"));
	e.args.mode = SKPRF_MODE_RAW;
	EXPECT_TRUE(holds(store("skprf:out", SESSION), "raw"));

	e.args.mode = SKPRF_MODE_CONCAT;
	e.args.out_len = 8192;
	EXPECT_TRUE(holds(store("skprf:out", SESSION), "longest"));
	e.args.out_len = 32;
	example_use_combiner(&e);
	hold_share("logon", "skprf:a", 32);
	EXPECT_TRUE(holds(store("skprf:out", KEY_SPEC_PROCESS_KEYRING), "combiner"));
}

TEST_F(keys, refusals_of_store)
{
	static char description[4097] = "test:";
	int key = store("skprf:out", SESSION);

	EXPECT_EQ(-EINVAL, store("", SESSION));
	EXPECT_EQ(-EINVAL, store("no colon", SESSION));
	EXPECT_EQ(-EINVAL, store(":a", SESSION));
	EXPECT_EQ(-EINVAL, store("test:a", 0));
	EXPECT_EQ(-ENOKEY, store("test:a", 1));
	EXPECT_EQ(-ENOTDIR, store("test:a", key));
	EXPECT_EQ(-EFAULT, store(bad_pointer(), SESSION));

	memset(description + 5, 'a', 4090);
	EXPECT_GT(store(description, SESSION), 0);
	description[4095] = 'a';
	EXPECT_EQ(-ENAMETOOLONG, store(description, SESSION));

	ASSERT_EQ(0, keyctl(KEYCTL_SETPERM, key, POSSESSOR_ALL & ~POSSESSOR_WRITE, 0));
	e.args.mode = SKPRF_MODE_XOR;
	EXPECT_EQ(-EACCES, store("skprf:out", SESSION));
	EXPECT_TRUE(holds(key, "concat"));

	e.args.flags = SKPRF_DERIVE_TO_KEY;
	e.args.key_description = ptr_to_u64("test:a");
	e.args.keyring = SESSION;
	EXPECT_EQ(-EINVAL, example_derive(&e));
}

/* A user's quota is 20000 bytes. */
TEST_F(keys, full_quota)
{
	int small;

	become_stranger();
	small = store("skprf:small", SESSION);
	e.args.out_len = 8192;
	EXPECT_GT(store("test:a", SESSION), 0);
	EXPECT_GT(store("test:b", SESSION), 0);
	EXPECT_EQ(-EDQUOT, store("test:c", SESSION));
	EXPECT_EQ(-ENOKEY, keyctl(KEYCTL_SEARCH, SESSION, (long)"logon", (long)"test:c"));
	EXPECT_EQ(-EDQUOT, store("skprf:small", SESSION));
	EXPECT_TRUE(holds(small, "concat"));
}

TEST_HARNESS_MAIN
