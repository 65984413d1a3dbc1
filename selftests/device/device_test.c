// SPDX-License-Identifier: GPL-2.0
/* /dev/skprf itself: what it reports, and each refusal of a derivation. */
#include <sys/stat.h>

#include "support/example.h"
#include "support/harness.h"

#define WITH_SIZE(command, size) \
	(((command) & ~IOCSIZE_MASK) | (size) << _IOC_SIZESHIFT)

static struct example e;

TEST(only_root_may_open_it)
{
	struct stat status;

	ASSERT_EQ(0, stat("/dev/skprf", &status));
	EXPECT_EQ(S_IFCHR | 0600, status.st_mode);
	EXPECT_EQ(0, status.st_uid);
}

TEST(info_lists_features_and_limits)
{
	const struct skprf_info_args wanted = {
		.abi_version = 1, .features = 0xf, .hashes = 0x3fe, .modes = 7,
		.max_shares = 16, .min_share_size = 16, .max_share_size = 8192,
		.max_context_size = 4 << 20, .max_output_size = 8192,
		.max_oracles = 64, .max_slots = UINT32_MAX,
		.max_weight = 1 << 20, .max_message_size = 64 << 10,
	};
	struct skprf_info_args info[2];
	int device = open_device();

	memset(info, 0xff, sizeof(info));
	ASSERT_EQ(0, call(device, WITH_SIZE(SKPRF_IOC_INFO, sizeof(*info) + 8), info));
	EXPECT_EQ(0, memcmp(info, &wanted, sizeof(wanted)));
	/* A newer program reads the fields that this module lacks as zero. */
	EXPECT_EQ(0, info[1].abi_version | info[1].features);
	EXPECT_EQ(UINT64_MAX, info[1].hashes);

	EXPECT_EQ(-EINVAL, call(device, WITH_SIZE(SKPRF_IOC_INFO, sizeof(*info) - 1), info));
	EXPECT_EQ(-EFAULT, call(device, SKPRF_IOC_INFO, bad_pointer()));
}

TEST(foreign_commands)
{
	int device = open_device();
	char zeros[256] = {};

	EXPECT_EQ(-ENOTTY, call(device, _IO(SKPRF_IOC_MAGIC, 0xff), zeros));
	EXPECT_EQ(-ENOTTY, call(device, SKPRF_IOC_INFO + (1 << _IOC_TYPESHIFT), zeros));
	EXPECT_EQ(-ENOTTY, call(device, SKPRF_IOC_PLACE, zeros));
	EXPECT_EQ(-ENOTTY, call(device, SKPRF_IOC_QUERY, zeros));
}

TEST(arguments_can_grow)
{
	static struct {
		struct skprf_derive_args args;
		__u64 future;
	} newer;
	unsigned int command = WITH_SIZE(SKPRF_IOC_DERIVE, sizeof(newer));

	example_init(&e);
	newer.args = e.args;
	EXPECT_EQ(0, call(e.device, command, &newer));
	EXPECT_EQ(0xc7, e.out[0]);
	newer.future = 1;
	EXPECT_EQ(-E2BIG, call(e.device, command, &newer));

	command = WITH_SIZE(SKPRF_IOC_DERIVE, getpagesize() + 1);
	EXPECT_EQ(-E2BIG, call(e.device, command, guarded_buffer(getpagesize() + 1)));
	command = WITH_SIZE(SKPRF_IOC_DERIVE, sizeof(e.args) - 1);
	EXPECT_EQ(-EINVAL, call(e.device, command, &e.args));
	EXPECT_EQ(-EFAULT, call(e.device, SKPRF_IOC_DERIVE, bad_pointer()));
}

/* The example succeeds as it is; each of these tests spoils it in one way. */
FIXTURE(refuses) {};

FIXTURE_SETUP(refuses)
{
	example_init(&e);
}

FIXTURE_TEARDOWN(refuses) {}

static bool fails_with(int error)
{
	static const __u8 untouched[sizeof(e.out)];

	REQUIRE_EQ(-error, example_derive(&e));
	return !memcmp(e.out, untouched, sizeof(untouched));
}

TEST_F(refuses, an_unknown_flag)
{
	e.args.flags = 4;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, a_reserved_field)
{
	e.args.reserved = 1;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, hash_0)
{
	e.args.hash = 0;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, an_unknown_hash)
{
	e.args.hash = SKPRF_HASH_BLAKE2B_512 + 1;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, an_unknown_mode)
{
	e.args.mode = SKPRF_MODE_RAW + 1;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, no_shares)
{
	e.args.n_shares = 0;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, too_many_shares)
{
	e.args.n_shares = 17;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, a_share_of_15_bytes)
{
	e.shares[1].len = 15;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, a_share_of_8193_bytes)
{
	e.shares[1].len = 8193;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, no_output)
{
	e.args.out_len = 0;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, too_much_output)
{
	e.args.out_len = 8193;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, raw_output_past_the_digest)
{
	e.args.mode = SKPRF_MODE_RAW;
	e.args.out_len = 33;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, xor_of_different_lengths)
{
	e.args.mode = SKPRF_MODE_XOR;
	e.shares[1].len = 31;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, xor_of_equal_shares)
{
	e.args.mode = SKPRF_MODE_XOR;
	e.args.n_shares = 3;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, a_context_past_4_mib)
{
	e.args.context_len = (4 << 20) + 1;
	EXPECT_TRUE(fails_with(EMSGSIZE));
}

TEST_F(refuses, stray_ciphertexts)
{
	example_use_combiner(&e);
	e.args.flags = 0;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, a_stray_keyring)
{
	e.args.keyring = -4;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, a_stray_description)
{
	e.args.key_description = ptr_to_u64("a:b");
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, a_raw_combiner)
{
	example_use_combiner(&e);
	e.args.mode = SKPRF_MODE_RAW;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, an_empty_ciphertext)
{
	example_use_combiner(&e);
	e.ciphertexts[1].len = 0;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, a_reserved_ciphertext_field)
{
	example_use_combiner(&e);
	e.ciphertexts[1].reserved = 1;
	EXPECT_TRUE(fails_with(EINVAL));
}

TEST_F(refuses, ciphertexts_past_4_mib)
{
	example_use_combiner(&e);
	e.ciphertexts[1].len = (4 << 20) - 15;
	EXPECT_TRUE(fails_with(EMSGSIZE));
}

TEST_F(refuses, ciphertexts_that_wrap_32_bits)
{
	example_use_combiner(&e);
	e.ciphertexts[1].len = UINT32_MAX;
	EXPECT_TRUE(fails_with(EMSGSIZE));
}

TEST_F(refuses, a_bad_share_table)
{
	e.args.shares = ptr_to_u64(bad_pointer());
	EXPECT_TRUE(fails_with(EFAULT));
}

TEST_F(refuses, a_bad_share)
{
	e.shares[1].data = ptr_to_u64(bad_pointer());
	EXPECT_TRUE(fails_with(EFAULT));
}

TEST_F(refuses, a_bad_long_share)
{
	e.shares[0].len = 8192;
	e.shares[1].data = ptr_to_u64(bad_pointer());
	EXPECT_TRUE(fails_with(EFAULT));
}

TEST_F(refuses, a_context_that_ends_early)
{
	e.args.context_len = 5001;
	e.args.context = ptr_to_u64(guarded_buffer(5000));
	EXPECT_TRUE(fails_with(EFAULT));
}

TEST_F(refuses, a_bad_ciphertext_table)
{
	example_use_combiner(&e);
	e.args.ciphertexts = ptr_to_u64(bad_pointer());
	EXPECT_TRUE(fails_with(EFAULT));
}

TEST_F(refuses, a_bad_ciphertext)
{
	example_use_combiner(&e);
	e.ciphertexts[1].data = ptr_to_u64(bad_pointer());
	EXPECT_TRUE(fails_with(EFAULT));
}

TEST_F(refuses, a_bad_output)
{
	e.args.out = ptr_to_u64(bad_pointer());
	EXPECT_TRUE(fails_with(EFAULT));
}

TEST_HARNESS_MAIN
