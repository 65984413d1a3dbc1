// SPDX-License-Identifier: GPL-2.0
/* /dev/skprf itself: what it reports, and each refusal of a derivation. */
#include <sys/stat.h>

#include "kselftest_harness.h"
#include "support/example.h"

#define WITH_SIZE(command, size) \
	(((command) & ~IOCSIZE_MASK) | (size) << _IOC_SIZESHIFT)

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
	static struct example e;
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

static void expect_refusal(struct __test_metadata *_metadata,
			   struct example *e, int error)
{
	static const __u8 untouched[sizeof(e->out)];

	EXPECT_EQ(-error, example_derive(e));
	EXPECT_EQ(0, memcmp(e->out, untouched, sizeof(untouched)));
}

static struct example e;

/* The example, which succeeds, fails once the expressions have changed it. */
#define REFUSES(name, error, ...) \
	TEST(refuses_##name) \
	{ \
		example_init(&e); \
		(void)(__VA_ARGS__); \
		expect_refusal(_metadata, &e, error); \
	}

#define BAD	ptr_to_u64(bad_pointer())
#define KEM	example_use_combiner(&e)

REFUSES(an_unknown_flag, EINVAL, e.args.flags = 4)
REFUSES(a_reserved_field, EINVAL, e.args.reserved = 1)
REFUSES(hash_0, EINVAL, e.args.hash = 0)
REFUSES(an_unknown_hash, EINVAL, e.args.hash = SKPRF_HASH_BLAKE2B_512 + 1)
REFUSES(an_unknown_mode, EINVAL, e.args.mode = SKPRF_MODE_RAW + 1)
REFUSES(no_shares, EINVAL, e.args.n_shares = 0)
REFUSES(17_shares, EINVAL, e.args.n_shares = 17)
REFUSES(a_share_of_15_bytes, EINVAL, e.shares[1].len = 15)
REFUSES(a_share_of_8193_bytes, EINVAL, e.shares[1].len = 8193)
REFUSES(no_output, EINVAL, e.args.out_len = 0)
REFUSES(8193_bytes_of_output, EINVAL, e.args.out_len = 8193)
REFUSES(raw_output_past_the_digest, EINVAL, e.args.mode = SKPRF_MODE_RAW, e.args.out_len = 33)
REFUSES(xor_of_different_lengths, EINVAL, e.args.mode = SKPRF_MODE_XOR, e.shares[1].len = 31)
REFUSES(xor_of_equal_shares, EINVAL, e.args.mode = SKPRF_MODE_XOR, e.args.n_shares = 3)
REFUSES(a_context_past_4_mib, EMSGSIZE, e.args.context_len = (4 << 20) + 1)
REFUSES(stray_ciphertexts, EINVAL, KEM, e.args.flags = 0)
REFUSES(a_stray_keyring, EINVAL, e.args.keyring = -4)
REFUSES(a_stray_description, EINVAL, e.args.key_description = ptr_to_u64("a:b"))
REFUSES(a_raw_combiner, EINVAL, KEM, e.args.mode = SKPRF_MODE_RAW)
REFUSES(an_empty_ciphertext, EINVAL, KEM, e.ciphertexts[1].len = 0)
REFUSES(a_reserved_ciphertext_field, EINVAL, KEM, e.ciphertexts[1].reserved = 1)
REFUSES(ciphertexts_past_4_mib, EMSGSIZE, KEM, e.ciphertexts[1].len = (4 << 20) - 15)
REFUSES(ciphertexts_that_wrap_32_bits, EMSGSIZE, KEM, e.ciphertexts[1].len = UINT32_MAX)
REFUSES(a_bad_share_table, EFAULT, e.args.shares = BAD)
REFUSES(a_bad_share, EFAULT, e.shares[1].data = BAD)
REFUSES(a_bad_long_share, EFAULT, e.shares[0].len = 8192, e.shares[1].data = BAD)
REFUSES(a_context_that_ends_early, EFAULT, e.args.context_len = 5001,
	e.args.context = ptr_to_u64(guarded_buffer(5000)))
REFUSES(a_bad_ciphertext_table, EFAULT, KEM, e.args.ciphertexts = BAD)
REFUSES(a_bad_ciphertext, EFAULT, KEM, e.ciphertexts[1].data = BAD)
REFUSES(a_bad_output, EFAULT, e.args.out = BAD)

TEST_HARNESS_MAIN
