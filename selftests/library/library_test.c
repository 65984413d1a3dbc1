// SPDX-License-Identifier: GPL-2.0
/* libskprf: keys, suites and schedules.  The command's tests cover kernel keys. */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <pthread.h>
#include <skprf.h>

#include "support/example.h"
#include "support/harness.h"

NEEDS("device");

#define KEM_CHECK	"3bf6324c49bc64a5f21ed8c2c003f86474f9f912da49717a4881933ed9aa2e15"
#define N_THREADS	4

#define EXPECT_REFUSAL(err, words, call) do {					\
	EXPECT_EQ(-(err), call);						\
	EXPECT_NE(NULL, strstr(error.text, words)) TH_LOG("%s", error.text);	\
} while (0)

static const struct skprf_bytes example = { "example", 7 };
static __thread struct skprf_error error;

static bool is_hex(const void *data, size_t len, const char *hex)
{
	__u8 wanted[64];

	return hex_decode(hex, wanted, sizeof(wanted)) == len && !memcmp(data, wanted, len);
}

struct job {
	int device;
	__u8 secrets[64];
	__u8 key[64];
	struct skprf_share shares[SKPRF_MAX_SHARES + 1];
	struct skprf_prf prf;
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

TEST(combiner)
{
	const struct skprf_bytes ciphertexts[] = { { "\xaa", 1 }, { "\xbb\xbb", 2 } };
	struct skprf_bytes label = { "", SKPRF_MAX_CONTEXT_SIZE };
	int device = open_device();
	struct job job;

	prepare(&job, device);
	ASSERT_EQ(0, skprf_combine(device, &job.prf, ciphertexts, example, &job.out, NULL));
	EXPECT_TRUE(is_hex(job.key, 32, KEM_CHECK));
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
	EXPECT_SPOILED(job.prf.mode = 3, EINVAL, "no mode 3");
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

struct record {
	char line[4096];
	__u8 bytes[4][600];
	__u8 key[64];
	const struct skprf_suite *suite;
	struct skprf_suite_input input;
	struct skprf_output out;
	const char *expected;
};

static struct skprf_bytes *field(struct record *record, int i)
{
	struct skprf_bytes *fields[] = {
		&record->input.post_quantum, &record->input.classical,
		&record->input.ciphertext, &record->input.public_key,
	};

	return fields[i];
}

static bool read_record(FILE *file, struct record *record)
{
	char *rest = record->line;

	if (!fgets(record->line, sizeof(record->line), file))
		return false;
	record->suite = skprf_suite_by_name(strsep(&rest, " "));
	REQUIRE(record->suite);
	for (int i = 0; i < 4; i++) {
		field(record, i)->data = record->bytes[i];
		field(record, i)->len = hex_decode(strsep(&rest, " "), record->bytes[i], 600);
	}
	record->expected = strsep(&rest, "\n");
	record->out = (struct skprf_output) { record->key, strlen(record->expected) / 2 };
	return true;
}

static int combine(int device, struct record *record)
{
	return skprf_suite_combine(device, record->suite, &record->input, &record->out, &error);
}

/* Returns the number of records, all of which agree. */
static int count_agreeing(FILE *file)
{
	int device = open_device(), count = 0;
	struct record record;

	for (; read_record(file, &record); count++) {
		REQUIRE_EQ(0, combine(device, &record));
		REQUIRE(is_hex(record.key, record.out.len, record.expected));
	}
	return count;
}

TEST(suites_agree_with_the_model)
{
	EXPECT_EQ(16 + 1, count_agreeing(fopen("data/tools/model.suites", "r")));
	EXPECT_NE(NULL, skprf_suite_at(15));
	EXPECT_EQ(NULL, skprf_suite_at(16));
	EXPECT_EQ(NULL, skprf_suite_by_name("x-win"));
}

TEST(suites_agree_with_published_records)
{
	FILE *file = fopen("data/tools/published.suites", "r");

	SKIP_WITHOUT("vectors:tools/published.suites");
	EXPECT_EQ(61, count_agreeing(file));
}

TEST(suites_refuse_every_wrong_size)
{
	static const char * const names[] = {
		"post-quantum secret", "classical secret", "ciphertext", "public key",
	};
	FILE *file = fopen("data/tools/model.suites", "r");
	int device = open_device();
	struct record record;

	while (read_record(file, &record)) {
		for (int i = 0; i < 4; i++) {
			size_t right = field(&record, i)->len;
			size_t wrong[] = { right + 1, right ? right - 1 : 32 };
			char words[32];

			for (int j = 0; j < 2; j++) {
				field(&record, i)->len = wrong[j];
				snprintf(words, sizeof(words), " %zu bytes", wrong[j]);
				EXPECT_REFUSAL(EINVAL, names[i], combine(device, &record));
				EXPECT_NE(NULL, strstr(error.text, words));
				snprintf(words, sizeof(words), "wants %zu", right);
				if (i < 3 || !record.suite->rsa_bits)
					EXPECT_NE(NULL, strstr(error.text, words));
			}
			field(&record, i)->len = right;
		}
		record.out.len--;
		EXPECT_REFUSAL(EINVAL, "output", combine(device, &record));
	}
	record.suite = NULL;
	EXPECT_REFUSAL(ENOENT, "no such suite", combine(device, &record));
}

TEST(rsa_key_must_be_der)
{
	/* Offsets in 30 82 01 0a  02 82 01 01 00 c1 ...  02 03 01 00 01 */
	static const struct {
		int at;
		__u8 value;
	} faults[] = {
		{ 0, 0x31 }, { 1, 0x80 }, { 3, 0x09 }, { 4, 0x30 }, { 6, 0x7f }, { 8, 0x80 },
		{ 9, 0x7f }, { 265, 0x04 }, { 266, 0x02 }, { 266, 0x04 }, { 267, 0x81 },
	};
	FILE *file = fopen("data/tools/model.suites", "r");
	int device = open_device();
	struct record record;
	__u8 *der = record.bytes[3];

	do {
		ASSERT_TRUE(read_record(file, &record));
	} while (record.suite->rsa_bits != 2048);

	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		__u8 right = der[faults[i].at];

		der[faults[i].at] = faults[i].value;
		EXPECT_REFUSAL(EINVAL, "not one DER", combine(device, &record));
		der[faults[i].at] = right;
	}
	der[8] = 1;
	EXPECT_REFUSAL(EINVAL, "2049 bits, but mlkem768-rsa2048 wants 2048",
		       combine(device, &record));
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
