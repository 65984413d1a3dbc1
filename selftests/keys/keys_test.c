// SPDX-License-Identifier: GPL-2.0
/* Kernel keys as shares.  Each test has a new session keyring. */
#include <skprf.h>

#include "support/harness.h"
#include "support/keys.h"

NEEDS("device config:KEYS");

static struct example e;

/* Move the example's second share into a key. */
static int hold_share(const char *type, const char *description, size_t len)
{
	int key = add_session_key(type, description, e.bytes[1], len);

	e.shares[1] = (struct skprf_share_spec){ .key = key };
	return key;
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
	new_session_keyring();
}

FIXTURE_TEARDOWN(keys) {}

TEST_F(keys, skprf_logon_and_user_keys_are_shares)
{
	hold_share("skprf", "a", 32);
	EXPECT_TRUE(example_gives(&e, EXAMPLE_CONCAT));
	hold_share("logon", "skprf:a", 32);
	EXPECT_TRUE(example_gives(&e, EXAMPLE_CONCAT));
	hold_share("user", "skprf:", 32);
	EXPECT_TRUE(example_gives(&e, EXAMPLE_CONCAT));
}

TEST_F(keys, the_prf_oracle_fixes_its_shares_at_creation)
{
	int key = hold_share("skprf", "a", 32), client = prf_oracle();
	__u8 wanted[32], answer[32];
	struct skprf_exchange_args query = {
		.flags = SKPRF_EXCHANGE_SEND | SKPRF_EXCHANGE_RECEIVE,
		.send = e.args.context,
		.send_len = e.args.context_len,
		.receive = ptr_to_u64(answer),
		.receive_size = sizeof(answer),
	};

	ASSERT_EQ(0, key_control(KEYCTL_REVOKE, key, 0, 0));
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
	hold_share("logon", "hkdf:a", 32);
	expect_refusal(_metadata, EKEYREJECTED);
	e.shares[1].key = add_session_key("keyring", "skprf:a", NULL, 0);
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

#define MODE(name)	(1 << SKPRF_MODE_##name)
#define HKDF_MODES	(MODE(HKDF_EXTRACT) | MODE(HKDF_EXPAND) | MODE(HKDF))
#define ONESTEP_MODES	(MODE(ONESTEP) | MODE(ONESTEP_HMAC))

static const struct {
	const char *type;
	const char *description;
	unsigned int modes;
} bindings[] = {
	{ "skprf", "a", MODE(CONCAT) },
	{ "skprf", "hkdf:a", HKDF_MODES },
	{ "skprf", "hkdf:", HKDF_MODES },
	{ "skprf", "hkdf:onestep:a", HKDF_MODES },
	{ "skprf", "onestep:a", ONESTEP_MODES },
	{ "skprf", "hkdf", MODE(CONCAT) },
	{ "skprf", "HKDF:a", MODE(CONCAT) },
	{ "skprf", "onestep-hmac:a", MODE(CONCAT) },
	{ "skprf", "skprf:hkdf:a", MODE(CONCAT) },
	{ "logon", "skprf:hkdf:a", MODE(CONCAT) },
	{ "user", "skprf:onestep:a", MODE(CONCAT) },
};

TEST_F(keys, a_share_serves_only_the_modes_of_its_name)
{
	for (size_t i = 0; i < ARRAY_SIZE(bindings); i++) {
		hold_share(bindings[i].type, bindings[i].description, 32);
		for (__u32 mode = 0; mode <= SKPRF_MODE_ONESTEP_HMAC; mode++) {
			const char *wanted = model_value(skprf_mode_name(mode));
			bool right;

			e.args.mode = mode;
			e.args.context_len = mode == SKPRF_MODE_HKDF_EXTRACT ? 0 : 7;
			if (bindings[i].modes >> mode & 1)
				right = example_gives(&e, wanted);
			else
				right = example_derive(&e) == -EPERM &&
					store_example(&e, SKPRF_DERIVE_TO_SHARE, "b",
						      SESSION) == -EPERM;
			EXPECT_TRUE(right)
				TH_LOG("%s in %s", bindings[i].description, skprf_mode_name(mode));
		}
	}
}

TEST_F(keys, a_salt_and_an_oracle_are_bound_alike)
{
	for (size_t i = 0; i < ARRAY_SIZE(bindings); i++) {
		int key = hold_share(bindings[i].type, bindings[i].description, 32);
		int client;

		e.args.n_shares = 2;
		client = prf_oracle();
		EXPECT_TRUE(bindings[i].modes == MODE(CONCAT) ? client >= 0 : client == -EPERM);

		e.args.mode = SKPRF_MODE_HKDF;
		e.args.n_shares = 1;
		e.args.salt.key = key;
		EXPECT_TRUE(bindings[i].modes == HKDF_MODES ?
			    example_gives(&e, model_value("salted")) :
			    example_derive(&e) == -EPERM);
	}
}

TEST_F(keys, share_needs_search_permission_alone)
{
	int key = hold_share("skprf", "a", 32);

	ASSERT_EQ(0, key_control(KEYCTL_SETPERM, key, POSSESSOR_SEARCH, 0));
	EXPECT_TRUE(example_gives(&e, EXAMPLE_CONCAT));

	key = hold_share("skprf", "b", 32);
	ASSERT_EQ(0, key_control(KEYCTL_SETPERM, key, POSSESSOR_ALL & ~POSSESSOR_SEARCH, 0));
	expect_refusal(_metadata, EACCES);
}

TEST_F(keys, another_users_share)
{
	pid_t child;

	SKIP_WITHOUT("root");
	hold_share("skprf", "a", 32);
	child = spawn();
	if (!child) {
		become_stranger();
		new_session_keyring();
		REQUIRE_EQ(-EACCES, example_derive(&e));
		REQUIRE_EQ(-EACCES, prf_oracle());
		_exit(0);
	}
	EXPECT_EQ(0, reap(child));
}

TEST_F(keys, revoked_share)
{
	ASSERT_EQ(0, key_control(KEYCTL_REVOKE, hold_share("logon", "skprf:a", 32), 0, 0));
	expect_refusal(_metadata, EKEYREVOKED);
	ASSERT_EQ(0, key_control(KEYCTL_REVOKE, hold_share("skprf", "a", 32), 0, 0));
	expect_refusal(_metadata, EKEYREVOKED);
}

TEST_F(keys, invalidated_share)
{
	ASSERT_EQ(0, key_control(KEYCTL_INVALIDATE, hold_share("skprf", "a", 32), 0, 0));
	expect_refusal(_metadata, ENOKEY);
}

TEST_F(keys, expired_share)
{
	expire_key(hold_share("skprf", "a", 32));
	expect_refusal(_metadata, EKEYEXPIRED);
}

TEST_HARNESS_MAIN
