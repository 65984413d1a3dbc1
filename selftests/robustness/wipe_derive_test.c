// SPDX-License-Identifier: GPL-2.0
/* SKPRF_IOC_DERIVE leaves no secret behind, whether it succeeds or fails. */
#include "support/harness.h"
#include "support/wipe.h"

NEEDS(WIPE_NEEDS);

static int probe_derive(struct trial *trial)
{
	return probe_ioctl(trial->device, SKPRF_IOC_DERIVE, &trial->args);
}

static void derive(struct trial *trial)
{
	watch_derivation(trial);
	REQUIRE_EQ(0, probe_derive(trial));
	require_expected_output(trial);
}

static void combine(struct trial *trial)
{
	struct skprf_ciphertext_spec one = { trial->args.context, trial->args.context_len };
	struct skprf_ciphertext_spec ciphertexts[] = { one, one };

	trial->args.flags = SKPRF_DERIVE_KEM;
	trial->args.ciphertexts = ptr_to_u64(ciphertexts);
	watch_derivation(trial);
	trial->args.context_len = 0;
	REQUIRE_EQ(0, probe_derive(trial));
	require_expected_output(trial);
}

static void derive_from_the_most(struct trial *trial)
{
	trial->args.n_shares = SKPRF_MAX_SHARES;
	REQUIRE_EQ(0, probe_derive(trial));
}

static void refuse_equal_shares(struct trial *trial)
{
	trial->args.n_shares = 3;
	REQUIRE_EQ(-EINVAL, probe_derive(trial));
}

static void fault_on(struct trial *trial, __u64 *pointer)
{
	watch_derivation(trial);
	*pointer = 8;
	REQUIRE_EQ(-EFAULT, probe_derive(trial));
}

static void fault_on_a_share(struct trial *trial)
{
	fault_on(trial, &trial->shares[1].data);
}

static void fault_on_the_salt(struct trial *trial)
{
	fault_on(trial, &trial->args.salt.data);
}

static void fault_on_the_context(struct trial *trial)
{
	fault_on(trial, &trial->args.context);
}

static void fault_in_the_context(struct trial *trial)
{
	__u32 readable = trial->args.context_len - 1;
	void *part = memcpy(guarded_buffer(readable), trial->context, readable);

	watch_derivation(trial);
	trial->args.context = ptr_to_u64(part);
	REQUIRE_EQ(-EFAULT, probe_derive(trial));
}

static void fault_on_the_output(struct trial *trial)
{
	fault_on(trial, &trial->args.out);
}

static void save_and_check(struct trial *trial)
{
	__u8 check[SKPRF_CHECK_SIZE];

	trial->args.check = ptr_to_u64(check);
	trial->args.flags = SKPRF_DERIVE_SAVE_CHECK;
	derive(trial);
	trial->args.flags = SKPRF_DERIVE_CHECK;
	REQUIRE_EQ(0, probe_derive(trial));
	check[0]++;
	REQUIRE_EQ(-EKEYREJECTED, probe_derive(trial));
}

static void fault_on_the_check(struct trial *trial)
{
	trial->args.flags = SKPRF_DERIVE_SAVE_CHECK;
	fault_on(trial, &trial->args.check);
}

static void leak(struct trial *trial)
{
	REQUIRE_EQ(0, probe_allocate_by_name("sha256"));
	REQUIRE_EQ(0, probe_function(trial, PROBE_LEAK));
}

#define XOR		SKPRF_MODE_XOR
#define RAW		SKPRF_MODE_RAW
#define EXTRACT		SKPRF_MODE_HKDF_EXTRACT
#define EXPAND		SKPRF_MODE_HKDF_EXPAND
#define HKDF		SKPRF_MODE_HKDF
#define ONESTEP		SKPRF_MODE_ONESTEP
#define ONESTEP_HMAC	SKPRF_MODE_ONESTEP_HMAC

/* Freed pages are soon reused, so in each list the case that frees some is last. */
TEST(own_modes)
{
	static const struct wipe_case cases[] = {
		{ "the control", leak, .leaks = true },
		{ "concat", derive, .context_len = 7 },
		{ "short shares", derive, .share_len = 16 },
		{ "long shares", derive, .share_len = 1024 },
		{ "a long context", derive, .context_len = 1120 },
		{ "a part of a digest", derive, .out_len = 16 },
		{ "a long output", derive, .out_len = 1040 },
		{ "xor", derive, XOR },
		{ "xor of long shares", derive, XOR, .share_len = 1024 },
		{ "raw", derive, RAW },
		{ "raw, a part of a digest", derive, RAW, .out_len = 16 },
		{ "the combiner", combine, .context_len = 100 },
		{ "a check value", save_and_check },
		{ "xor with a check value", save_and_check, XOR, .out_len = 1040 },
		{ "equal shares", refuse_equal_shares, XOR },
		{ "a bad share", fault_on_a_share },
		{ "a bad share after a long one", fault_on_a_share, .share_len = 1024 },
		{ "a bad context", fault_on_the_context, .context_len = 7 },
		{ "a long context that ends early", fault_in_the_context, .context_len = 3000 },
		{ "xor with a bad context", fault_on_the_context, XOR, .context_len = 3000 },
		{ "a bad output", fault_on_the_output },
		{ "a bad long output", fault_on_the_output, .out_len = 1040 },
		{ "a bad check value", fault_on_the_check },
		{ "the largest shares", derive_from_the_most, .share_len = SKPRF_MAX_SHARE_SIZE },
	};

	EXPECT_EQ(0, run_wipe_cases(cases, ARRAY_SIZE(cases)));
}

TEST(standard_modes)
{
	static const struct wipe_case cases[] = {
		{ "extract", derive, EXTRACT, .salt_len = 32 },
		{ "extract, a part of a digest", derive, EXTRACT, .salt_len = 32, .out_len = 16 },
		{ "extract, a long salt", derive, EXTRACT, .salt_len = 1024 },
		{ "expand", derive, EXPAND, .share_len = 32, .context_len = 32 },
		{ "expand, a long key", derive, EXPAND, .share_len = 1024, .out_len = 144 },
		{ "hkdf", derive, HKDF, .salt_len = 32, .context_len = 32 },
		{ "hkdf, no salt", derive, HKDF, .out_len = 16 },
		{ "hkdf, all long", derive, HKDF, .share_len = 1024, .salt_len = 1024,
		  .context_len = 3008, .out_len = 1040 },
		{ "onestep", derive, ONESTEP, .context_len = 32 },
		{ "onestep, long", derive, ONESTEP, .context_len = 3008, .out_len = 144 },
		{ "onestep-hmac", derive, ONESTEP_HMAC, .salt_len = 32, .context_len = 32 },
		{ "onestep-hmac, long", derive, ONESTEP_HMAC, .salt_len = 1024, .out_len = 144 },
		{ "a bad share", fault_on_a_share, HKDF, .salt_len = 48, .context_len = 48 },
		{ "a bad salt", fault_on_the_salt, HKDF, .salt_len = 48, .context_len = 48 },
		{ "a short context that ends early", fault_in_the_context, HKDF, .salt_len = 32,
		  .context_len = 96 },
		{ "a long context that ends early", fault_in_the_context, HKDF, .salt_len = 1024,
		  .context_len = 3008 },
		{ "a bad output", fault_on_the_output, HKDF, .salt_len = 48, .context_len = 48 },
		{ "the largest", derive_from_the_most, HKDF, .share_len = SKPRF_MAX_SHARE_SIZE,
		  .salt_len = SKPRF_MAX_SALT_SIZE },
	};

	EXPECT_EQ(0, run_wipe_cases(cases, ARRAY_SIZE(cases)));
}

TEST_HARNESS_MAIN
