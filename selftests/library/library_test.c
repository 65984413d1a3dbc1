// SPDX-License-Identifier: GPL-2.0
/* libskprf: derivation and schedules. */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <pthread.h>
#include <skprf.h>

#include "outcome.h"
#include "support/example.h"
#include "support/harness.h"

NEEDS("device");

#define COMBINER_KEY	"3bf6324c49bc64a5f21ed8c2c003f86474f9f912da49717a4881933ed9aa2e15"
#define CONCAT_CHECK	"2aef5d2101560338db2aded32b54c498"
/* From the model: hkdf salted with the second share, and the combiner's check value */
#define SALTED_HKDF	"ce2a3e6f35385ee3b418071a87bccc934d679b10c48a5efcc714d63b0da1183e"
#define COMBINER_CHECK	"06f016b2a820807b56db130d56918bbb"
#define N_THREADS	4

static const struct skprf_bytes example = { "example", 7 };
static const struct skprf_bytes ciphertexts[] = { { "\xaa", 1 }, { "\xbb\xbb", 2 } };

struct job {
	int device;
	__u8 secrets[64];
	__u8 key[64];
	struct skprf_share shares[SKPRF_MAX_SHARES + 1];
	struct skprf_prf prf;
	struct skprf_extras extras;
	struct skprf_output out;
};

/* The inputs of the check values */
static void prepare(struct job *job, int device)
{
	*job = (struct job) {
		.device = device,
		.shares = { { job->secrets, 32 }, { job->secrets + 32, 32 } },
		.prf = { SKPRF_HASH_SHA256, SKPRF_MODE_CONCAT, job->shares, 2 },
		.out = { job->key, 32 },
	};
	for (int i = 0; i < 64; i++)
		job->secrets[i] = i;
}

static int derive(struct job *job)
{
	return skprf_derive(job->device, &job->prf, example, &job->out, &error);
}

static int derive_with(struct job *job)
{
	return skprf_derive_with(job->device, &job->prf, example, &job->extras, &job->out, &error);
}

TEST(info_fits_any_size)
{
	struct skprf_info_args info[2];
	int device = skprf_open(NULL);

	EXPECT_EQ(FD_CLOEXEC, fcntl(device, F_GETFD));
	memset(info, 0xff, sizeof(info));
	ASSERT_EQ(0, skprf_info(device, info, sizeof(info->abi_version), NULL));
	EXPECT_EQ(SKPRF_ABI_VERSION, info->abi_version);
	EXPECT_EQ(~0U, info->features);
	ASSERT_EQ(0, skprf_info(device, info, sizeof(info), NULL));
	EXPECT_EQ(SKPRF_MAX_MESSAGE_SIZE, info->max_message_size);
	EXPECT_EQ(0, info[1].abi_version);
	EXPECT_REFUSAL(EBADF, "Bad file", skprf_info(-1, info, sizeof(*info), &error));
}

TEST(hashes_agree_with_the_module)
{
	struct job job;

	prepare(&job, open_device());
	job.prf.mode = SKPRF_MODE_RAW;
	for (int hash = SKPRF_HASH_SHA224; hash <= SKPRF_HASH_BLAKE2B_512; hash++) {
		EXPECT_EQ(hash, skprf_hash_by_name(skprf_hash_name(hash)));
		job.prf.hash = hash;
		job.out.len = skprf_digest_size(hash);
		EXPECT_EQ(0, derive(&job));
		job.out.len++;
		EXPECT_REFUSAL(EINVAL, "at most", derive(&job));
	}
	EXPECT_EQ(-ENOENT, skprf_hash_by_name("md5"));
	EXPECT_EQ(NULL, skprf_hash_name(0));
	EXPECT_EQ(0, skprf_digest_size(-1));
}

TEST(modes_agree_with_the_module)
{
	static const char * const names[] = {
		"concat", "xor", "raw", "hkdf-extract", "hkdf-expand", "hkdf", "onestep",
		"onestep-hmac",
	};
	struct skprf_info_args info;

	ASSERT_EQ(0, skprf_info(open_device(), &info, sizeof(info), NULL));
	EXPECT_EQ((1U << ARRAY_SIZE(names)) - 1, info.modes);
	for (int mode = 0; mode < ARRAY_SIZE(names); mode++) {
		EXPECT_STREQ(names[mode], skprf_mode_name(mode));
		EXPECT_EQ(mode, skprf_mode_by_name(names[mode]));
	}
	EXPECT_EQ(SKPRF_MODE_HKDF, skprf_mode_by_name("HKDF"));
	EXPECT_EQ(-ENOENT, skprf_mode_by_name("hkdf-"));
	EXPECT_EQ(NULL, skprf_mode_name(ARRAY_SIZE(names)));
	EXPECT_EQ(NULL, skprf_mode_name(-1));
}

TEST(no_extras_change_nothing)
{
	struct job job;

	prepare(&job, open_device());
	ASSERT_EQ(0, derive_with(&job));
	EXPECT_TRUE(is_hex(job.key, 32, EXAMPLE_CONCAT));
	memset(job.key, 0, 32);
	ASSERT_EQ(0, skprf_derive_with(job.device, &job.prf, example, NULL, &job.out, NULL));
	EXPECT_TRUE(is_hex(job.key, 32, EXAMPLE_CONCAT));
}

TEST(salt)
{
	struct job job;

	prepare(&job, open_device());
	job.extras.salt = job.shares[1];
	EXPECT_REFUSAL(EINVAL, "no salt", derive_with(&job));
	job.prf.mode = SKPRF_MODE_HKDF;
	ASSERT_EQ(0, derive_with(&job));
	EXPECT_TRUE(is_hex(job.key, 32, SALTED_HKDF));
	/* On a 64-bit machine, cutting this to 32 bits would give the right length. */
	job.extras.salt.len = SIZE_MAX / 2 + 1 + 32;
	EXPECT_REFUSAL(EINVAL, "salt", derive_with(&job));
}

TEST(check_value)
{
	__u8 check[SKPRF_CHECK_SIZE];
	struct job job;

	prepare(&job, open_device());
	job.extras = (struct skprf_extras) { .flags = SKPRF_DERIVE_SAVE_CHECK, .check = check };
	ASSERT_EQ(0, derive_with(&job));
	EXPECT_TRUE(is_hex(check, sizeof(check), CONCAT_CHECK));
	job.extras.flags = SKPRF_DERIVE_CHECK;
	ASSERT_EQ(0, derive_with(&job));

	/* The other key must not replace this one. */
	job.secrets[63] ^= 1;
	EXPECT_REFUSAL(EKEYREJECTED, "check value", derive_with(&job));
	EXPECT_TRUE(is_hex(job.key, 32, EXAMPLE_CONCAT));

	job.secrets[63] ^= 1;
	job.extras.flags = SKPRF_DERIVE_SAVE_CHECK;
	ASSERT_EQ(0, skprf_combine_with(job.device, &job.prf, ciphertexts, example, &job.extras,
					&job.out, NULL));
	EXPECT_TRUE(is_hex(job.key, 32, COMBINER_KEY));
	EXPECT_TRUE(is_hex(check, sizeof(check), COMBINER_CHECK));
}

TEST(combiner)
{
	struct skprf_bytes label = { "", SKPRF_MAX_CONTEXT_SIZE };
	int device = open_device();
	struct job job;

	prepare(&job, device);
	ASSERT_EQ(0, skprf_combine(device, &job.prf, ciphertexts, example, &job.out, NULL));
	EXPECT_TRUE(is_hex(job.key, 32, COMBINER_KEY));
	EXPECT_REFUSAL(EINVAL, "no ciphertext",
		       skprf_combine(device, &job.prf, NULL, example, &job.out, &error));
	EXPECT_REFUSAL(EMSGSIZE, "ciphertexts",
		       skprf_combine(device, &job.prf, ciphertexts, label, &job.out, &error));
	job.prf.mode = SKPRF_MODE_RAW;
	EXPECT_REFUSAL(EINVAL, "not raw",
		       skprf_combine(device, &job.prf, ciphertexts, example, &job.out, &error));
}

#define EXPECT_SPOILED(change, err, words) do {		\
	prepare(&job, device);				\
	(void)(change);					\
	EXPECT_REFUSAL(err, words, derive(&job));	\
} while (0)

TEST(refusals_name_their_cause)
{
	/* On a 64-bit machine, cutting this to 32 bits would give a valid length. */
	size_t wraps = SIZE_MAX / 2 + 1 + 32;
	int device = open_device();
	struct job job;

	EXPECT_SPOILED(job.prf.hash = 0, EINVAL, "no hash");
	EXPECT_SPOILED(job.prf.mode = 8, EINVAL, "no mode 8");
	EXPECT_SPOILED(job.prf.n_shares = 0, EINVAL, "no share");
	EXPECT_SPOILED(job.prf.n_shares = SKPRF_MAX_SHARES + 1, EINVAL, "17 shares");
	EXPECT_SPOILED(job.shares[1].len = wraps, EINVAL, "share 2 has");
	EXPECT_SPOILED(job.shares[1].key = 1, EINVAL, "either bytes or");
	EXPECT_SPOILED(job.shares[1] = (struct skprf_share) { .key = 1 }, ENOKEY, "share 2: key 1");
	EXPECT_SPOILED(job.out.len = 0, EINVAL, "not 0");
	EXPECT_SPOILED(job.out.len = wraps, EINVAL, "1 to 8192");
	EXPECT_SPOILED(job.out.key_description = "a:b", EINVAL, "not both");
	EXPECT_SPOILED(job.out.data = bad_pointer(), EFAULT, "Bad address");
}

static void *derive_often(void *device)
{
	struct job job;

	for (int i = 0; i < 200; i++) {
		size_t short_len = (i + gettid()) % 16;
		char words[32];

		prepare(&job, *(int *)device);
		REQUIRE_EQ(0, derive(&job));
		REQUIRE(is_hex(job.key, 32, EXAMPLE_CONCAT));
		job.shares[0].len = short_len;
		REQUIRE_EQ(-EINVAL, derive(&job));
		snprintf(words, sizeof(words), "has %zu bytes", short_len);
		REQUIRE(strstr(error.text, words));
	}
	return NULL;
}

TEST(threads_share_a_device)
{
	pthread_t threads[N_THREADS];
	int device = open_device();

	for (int i = 0; i < N_THREADS; i++)
		ASSERT_EQ(0, pthread_create(&threads[i], NULL, derive_often, &device));
	for (int i = 0; i < N_THREADS; i++)
		ASSERT_EQ(0, pthread_join(threads[i], NULL));
}

TEST(schedule)
{
	static const unsigned int run[] = { 1, 1, 0, 0, 0 }, slots[] = { 1, 4, 5, 7, 8 };
	struct skprf_budget budgets[] = { { 3, 1 }, { 2, 1 } };
	int device = open_device(), schedule = skprf_schedule_create(device, budgets, 2, NULL);
	struct skprf_counters counters[2];
	struct skprf_progress progress;
	__u8 oracles[20];
	uint64_t slot;

	ASSERT_EQ(10, skprf_schedule_list(schedule, 0, oracles, 20, NULL));
	EXPECT_TRUE(is_hex(oracles, 10, "00010000010001000001"));
	EXPECT_REFUSAL(ERANGE, "slot 11", skprf_schedule_list(schedule, 11, oracles, 1, &error));
	for (int i = 0; i < 5; i++) {
		ASSERT_EQ(0, skprf_schedule_place(schedule, run[i], &slot, NULL));
		EXPECT_EQ(slots[i], slot);
	}
	EXPECT_REFUSAL(EDQUOT, "oracle 1", skprf_schedule_place(schedule, 1, &slot, &error));
	EXPECT_REFUSAL(EINVAL, "no oracle 2", skprf_schedule_place(schedule, 2, &slot, &error));
	ASSERT_EQ(2, skprf_status(schedule, &progress, counters, 2, NULL));
	EXPECT_EQ(10, progress.total_slots);
	EXPECT_EQ(9, progress.next_slot);
	EXPECT_EQ(4, counters[1].slots);

	EXPECT_REFUSAL(EINVAL, "not 65", skprf_schedule_create(device, budgets, 65, &error));
	budgets[1].weight = 0;
	EXPECT_REFUSAL(EINVAL, "oracle 1: a weight",
		       skprf_schedule_create(device, budgets, 2, &error));
}

TEST(list_longer_than_one_ioctl)
{
	/* These take turns, so an odd start shows a wrong offset. */
	struct skprf_budget budgets[] = { { 1 << 20, 1 }, { 1 << 20, 1 } };
	int schedule = skprf_schedule_create(open_device(), budgets, 2, NULL);
	size_t count = SKPRF_MAX_LIST_COUNT + 3;
	__u8 *oracles = guarded_buffer(count);

	ASSERT_EQ(count, skprf_schedule_list(schedule, 1, oracles, count, NULL));
	EXPECT_TRUE(is_hex(oracles + count - 5, 5, "0100010001"));
}

static __u64 next_number(FILE *file)
{
	unsigned long long number;

	return fscanf(file, "%llu", &number) == 1 ? number : 0;
}

TEST(weights_fit_and_are_cheap)
{
	FILE *file = fopen("data/tools/costs", "r");
	int device = open_device(), plans = 0;

	for (size_t n; (n = next_number(file)); plans++) {
		struct skprf_counters counters[SKPRF_MAX_ORACLES];
		struct skprf_budget budgets[SKPRF_MAX_ORACLES];
		__u64 most = next_number(file), cost = 0;
		double costs[SKPRF_MAX_ORACLES];

		for (size_t i = 0; i < n; i++) {
			budgets[i].queries = next_number(file);
			costs[i] = next_number(file);
		}
		ASSERT_EQ(0, skprf_choose_weights(device, budgets, costs, n, NULL));
		ASSERT_EQ(n, skprf_status(skprf_schedule_create(device, budgets, n, NULL), NULL,
					  counters, n, NULL));
		for (size_t i = 0; i < n; i++)
			cost += counters[i].slots * (__u64)costs[i];
		EXPECT_LE(cost, most) TH_LOG("plan %d", plans);
	}
	EXPECT_LT(0, plans);
}

TEST(bad_costs_change_nothing)
{
	static const double bad[] = { 0, -1, NAN, INFINITY };
	struct skprf_budget budgets[] = { { 0, 7 }, { 0, 7 } };
	double costs[] = { 1, 1 };
	int device = open_device();

	EXPECT_REFUSAL(EINVAL, "every budget",
		       skprf_choose_weights(device, budgets, costs, 2, &error));
	budgets[0].queries = 1;
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		costs[1] = bad[i];
		EXPECT_REFUSAL(EINVAL, "oracle 1: a cost",
			       skprf_choose_weights(device, budgets, costs, 2, &error));
	}
	EXPECT_EQ(7, budgets[0].weight);
}

TEST_HARNESS_MAIN
