// SPDX-License-Identifier: GPL-2.0
/* SKPRF_IOC_DERIVE's salt, check value and destinations: what goes with what. */
#include <sys/syscall.h>
#include <linux/keyctl.h>

#include "support/example.h"
#include "support/harness.h"

NEEDS("device config:KEYS");

#define CHECK_VALUE "2aef5d2101560338db2aded32b54c498"
/* hkdf of the example, salted with its first share */
#define SALTED_HKDF "a33de4794060ac44e53a6949c5dc40cea05fb19134e6ef99dc914cb3b8f695cb"

#define TO_KEY		SKPRF_DERIVE_TO_KEY
#define TO_FSCRYPT	SKPRF_DERIVE_TO_FSCRYPT
#define TO_SHARE	SKPRF_DERIVE_TO_SHARE
#define REPLACE		SKPRF_DERIVE_REPLACE
#define SAVE_CHECK	SKPRF_DERIVE_SAVE_CHECK
#define CHECK		SKPRF_DERIVE_CHECK

static struct example e;
static __u8 check[SKPRF_CHECK_SIZE];

/* The example in a private keyring, with the fields that @flags call for */
static void prepare(__u32 mode, __u32 flags)
{
	if (e.device)
		close(e.device);
	example_init(&e);
	new_session_keyring();
	hex_decode(CHECK_VALUE, check, sizeof(check));

	e.args.mode = mode;
	e.args.flags = flags;
	if (mode == SKPRF_MODE_HKDF_EXTRACT)
		e.args.context_len = 0;
	if (flags & SKPRF_DERIVE_KEM)
		example_use_combiner(&e);
	if (flags & (SAVE_CHECK | CHECK))
		e.args.check = ptr_to_u64(check);
	if (flags & (TO_KEY | TO_FSCRYPT | TO_SHARE)) {
		e.args.out = 0;
		e.args.key_description = ptr_to_u64("test:key");
		e.args.keyring = KEY_SPEC_SESSION_KEYRING;
	}
}

static long keyring_size(void)
{
	return syscall(SYS_keyctl, KEYCTL_READ, KEY_SPEC_SESSION_KEYRING, NULL, 0);
}

/* 0 for success.  A failure must have given no output and stored no key. */
static int outcome(void)
{
	static const __u8 zeros[sizeof(e.out)];
	long before = keyring_size();
	int result;

	memset(e.out, 0, sizeof(e.out));
	result = example_derive(&e);
	if (result >= 0)
		return 0;
	REQUIRE(!memcmp(e.out, zeros, sizeof(zeros)));
	REQUIRE_EQ(before, keyring_size());
	return result;
}

static int with_flags(__u32 mode, __u32 flags)
{
	prepare(mode, flags);
	return outcome();
}

static int with_length(__u32 hash, __u32 mode, __u32 flags, __u32 out_len)
{
	prepare(mode, flags);
	e.args.hash = hash;
	e.args.out_len = out_len;
	return outcome();
}

static int with_salt(__u32 mode, const void *data, __u32 len, __s32 key)
{
	e.args.mode = mode;
	e.args.context_len = mode == SKPRF_MODE_HKDF_EXTRACT ? 0 : 7;
	e.args.salt = (struct skprf_share_spec){ ptr_to_u64(data), len, key };
	return outcome();
}

TEST(flags_that_exclude_each_other)
{
	static const __u32 bad[] = {
		TO_KEY | TO_FSCRYPT, TO_KEY | TO_SHARE, TO_FSCRYPT | TO_SHARE, REPLACE,
		TO_KEY | REPLACE, TO_FSCRYPT | REPLACE, SAVE_CHECK | CHECK, CHECK << 1,
	};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_EQ(-EINVAL, with_flags(SKPRF_MODE_CONCAT, bad[i]))
			TH_LOG("flags %#x", bad[i]);
	}
	EXPECT_EQ(0, with_flags(SKPRF_MODE_CONCAT, TO_SHARE | REPLACE | CHECK));

	prepare(SKPRF_MODE_CONCAT, 0);
	e.args.check = ptr_to_u64(check);
	EXPECT_EQ(-EINVAL, outcome());
}

TEST(what_each_mode_takes)
{
	for (__u32 mode = 0; mode <= SKPRF_MODE_ONESTEP_HMAC; mode++) {
		int if_tagged = mode <= SKPRF_MODE_XOR ? 0 : -EINVAL;
		int if_salted = mode == SKPRF_MODE_HKDF_EXTRACT || mode == SKPRF_MODE_HKDF ||
				mode == SKPRF_MODE_ONESTEP_HMAC ? 0 : -EINVAL;

		EXPECT_EQ(0, with_flags(mode, TO_KEY));
		EXPECT_EQ(0, with_flags(mode, TO_SHARE));
		EXPECT_EQ(if_tagged, with_flags(mode, SKPRF_DERIVE_KEM));
		EXPECT_EQ(if_tagged, with_flags(mode, SAVE_CHECK));
		EXPECT_EQ(0, with_flags(mode, 0));
		EXPECT_EQ(if_salted, with_salt(mode, "salt", 4, 0));
		EXPECT_EQ(if_salted, with_salt(mode, "salt", 0, 0));
		EXPECT_EQ(if_salted ?: -EFAULT, with_salt(mode, NULL, 4, 0));
		EXPECT_EQ(if_salted ?: -ENOKEY, with_salt(mode, NULL, 0, INT32_MAX));
		EXPECT_EQ(-EINVAL, with_salt(mode, e.bytes, SKPRF_MAX_SALT_SIZE + 1, 0));
	}
	EXPECT_EQ(-EINVAL, with_flags(SKPRF_MODE_RAW, CHECK));
	EXPECT_EQ(-EINVAL, with_flags(SKPRF_MODE_HKDF, CHECK));
	EXPECT_EQ(-EINVAL, with_flags(SKPRF_MODE_ONESTEP_HMAC + 1, 0));
}

TEST(one_past_each_output_limit)
{
	const __u32 sha256 = SKPRF_HASH_SHA256;

	EXPECT_EQ(-EINVAL, with_length(sha256, SKPRF_MODE_HKDF, 0, 0));
	EXPECT_EQ(-EINVAL, with_length(sha256, SKPRF_MODE_HKDF_EXTRACT, 0, 33));
	EXPECT_EQ(-EINVAL, with_length(sha256, SKPRF_MODE_HKDF_EXPAND, 0, 255 * 32 + 1));
	EXPECT_EQ(-EINVAL, with_length(SKPRF_HASH_SHA224, SKPRF_MODE_HKDF, 0, 255 * 28 + 1));
	EXPECT_EQ(-EINVAL, with_length(SKPRF_HASH_SHA512, SKPRF_MODE_HKDF, 0, 8193));
	EXPECT_EQ(-EINVAL, with_length(sha256, SKPRF_MODE_ONESTEP, 0, 8193));
	EXPECT_EQ(-EINVAL, with_length(sha256, SKPRF_MODE_ONESTEP_HMAC, 0, 8193));
	EXPECT_EQ(-EINVAL, with_length(sha256, SKPRF_MODE_CONCAT, TO_FSCRYPT, 15));
	EXPECT_EQ(-EINVAL, with_length(sha256, SKPRF_MODE_CONCAT, TO_FSCRYPT, 65));
	EXPECT_EQ(-EINVAL, with_length(sha256, SKPRF_MODE_CONCAT, TO_SHARE, 15));
	EXPECT_EQ(0, with_length(sha256, SKPRF_MODE_CONCAT, TO_SHARE, 16));
}

TEST(bad_contexts_of_the_standard_modes)
{
	for (__u32 mode = SKPRF_MODE_HKDF_EXPAND; mode <= SKPRF_MODE_ONESTEP_HMAC; mode++) {
		prepare(mode, 0);
		e.args.context = ptr_to_u64(guarded_buffer(7));
		e.args.context_len = SKPRF_MAX_INFO_SIZE + 1;
		EXPECT_EQ(-EMSGSIZE, outcome());
		e.args.context_len = SKPRF_MAX_INFO_SIZE;
		EXPECT_EQ(-EFAULT, outcome());
		e.args.context_len = 8;
		EXPECT_EQ(-EFAULT, outcome());
	}
	prepare(SKPRF_MODE_HKDF_EXTRACT, 0);
	e.args.context_len = 1;
	EXPECT_EQ(-EINVAL, outcome());
}

TEST(a_held_salt_is_bound_like_a_share)
{
	int hkdf, onestep, concat, logon;

	prepare(SKPRF_MODE_HKDF, 0);
	hkdf = add_session_key("skprf", "hkdf:salt", e.bytes, 32);
	onestep = add_session_key("skprf", "onestep:salt", e.bytes, 32);
	concat = add_session_key("skprf", "salt", e.bytes, 32);
	logon = add_session_key("logon", "skprf:salt", e.bytes, 32);

	EXPECT_EQ(0, with_salt(SKPRF_MODE_HKDF, NULL, 0, hkdf));
	EXPECT_TRUE(example_gives(&e, SALTED_HKDF));
	EXPECT_EQ(0, with_salt(SKPRF_MODE_HKDF_EXTRACT, NULL, 0, hkdf));
	EXPECT_EQ(0, with_salt(SKPRF_MODE_ONESTEP_HMAC, NULL, 0, onestep));

	EXPECT_EQ(-EPERM, with_salt(SKPRF_MODE_ONESTEP_HMAC, NULL, 0, hkdf));
	EXPECT_EQ(-EPERM, with_salt(SKPRF_MODE_HKDF, NULL, 0, onestep));
	EXPECT_EQ(-EPERM, with_salt(SKPRF_MODE_HKDF, NULL, 0, concat));
	EXPECT_EQ(-EPERM, with_salt(SKPRF_MODE_HKDF, NULL, 0, logon));

	EXPECT_EQ(-EINVAL, with_salt(SKPRF_MODE_HKDF, "salt", 0, hkdf));
	EXPECT_EQ(-EINVAL, with_salt(SKPRF_MODE_HKDF, NULL, 4, hkdf));
	EXPECT_EQ(-EINVAL, with_salt(SKPRF_MODE_HKDF, NULL, 0, KEY_SPEC_SESSION_KEYRING));
}

TEST(every_bit_of_the_check_value_counts)
{
	prepare(SKPRF_MODE_CONCAT, CHECK);
	for (int bit = 0; bit < 8 * SKPRF_CHECK_SIZE; bit++) {
		check[bit / 8] ^= 1 << bit % 8;
		EXPECT_EQ(-EKEYREJECTED, outcome());
		check[bit / 8] ^= 1 << bit % 8;
	}
	EXPECT_TRUE(example_gives(&e, EXAMPLE_CONCAT));
}

TEST(the_check_comes_before_every_destination)
{
	static const __u32 destinations[] = { 0, TO_KEY, TO_SHARE };

	for (size_t i = 0; i < ARRAY_SIZE(destinations); i++) {
		EXPECT_EQ(0, with_flags(SKPRF_MODE_CONCAT, CHECK | destinations[i]));
		EXPECT_EQ(-EKEYREJECTED, with_flags(SKPRF_MODE_XOR, CHECK | destinations[i]));
		EXPECT_EQ(-EKEYREJECTED, with_length(SKPRF_HASH_SHA256, SKPRF_MODE_CONCAT,
						     CHECK | destinations[i], 33));

		prepare(SKPRF_MODE_CONCAT, CHECK | destinations[i]);
		e.args.check = ptr_to_u64(guarded_buffer(SKPRF_CHECK_SIZE - 1));
		EXPECT_EQ(-EFAULT, outcome());
		prepare(SKPRF_MODE_CONCAT, SAVE_CHECK | destinations[i]);
		e.args.check = ptr_to_u64(read_only_copy(check, sizeof(check)));
		EXPECT_EQ(-EFAULT, outcome());
	}
}

TEST_HARNESS_MAIN
