// SPDX-License-Identifier: GPL-2.0
/* SKPRF_IOC_DERIVE against the model, the check values and published vectors. */
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "support/example.h"
#include "support/harness.h"

NEEDS("device");

static const __u8 *map_pool(void)
{
	int fd = open("data/derive.bin", O_RDONLY);
	struct stat status;
	void *pool;

	REQUIRE(fd >= 0 && !fstat(fd, &status));
	pool = mmap(NULL, status.st_size, PROT_READ, MAP_PRIVATE, fd, 0);
	REQUIRE(pool != MAP_FAILED);
	return pool;
}

static __u64 read_span(FILE *cases, const __u8 *pool, __u32 *len)
{
	unsigned int offset;

	REQUIRE_EQ(2, fscanf(cases, "%u %u", &offset, len));
	return ptr_to_u64(pool + offset);
}

/* The check value is saved, then accepted, and the key is the same both times. */
static bool checks_out(int device, struct skprf_derive_args args, const void *check,
		       const void *wanted)
{
	void *out = (void *)(uintptr_t)args.out;
	__u8 saved[SKPRF_CHECK_SIZE] = {};

	args.check = ptr_to_u64(saved);
	args.flags |= SKPRF_DERIVE_SAVE_CHECK;
	for (int turn = 0; turn < 2; turn++) {
		memset(out, 0, args.out_len);
		if (call(device, SKPRF_IOC_DERIVE, &args) || memcmp(out, wanted, args.out_len) ||
		    memcmp(saved, check, sizeof(saved)))
			return false;
		args.flags ^= SKPRF_DERIVE_SAVE_CHECK | SKPRF_DERIVE_CHECK;
	}
	return true;
}

/* Run a file of model/derive_cases.py, and return the number of its cases. */
static int run_cases(const char *path)
{
	struct skprf_ciphertext_spec ciphertexts[SKPRF_MAX_SHARES] = {};
	struct skprf_share_spec shares[SKPRF_MAX_SHARES] = {};
	struct skprf_derive_args args = { .shares = ptr_to_u64(shares) };
	__u8 *room = guarded_buffer(SKPRF_MAX_OUTPUT_SIZE);
	const __u8 *pool = map_pool();
	FILE *cases = fopen(path, "r");
	int device = open_device(), count = 0;

	REQUIRE(cases);
	while (fscanf(cases, "%u %u %u %u", &args.hash, &args.mode, &args.flags,
		      &args.n_shares) == 4) {
		uintptr_t wanted, check;
		__u32 check_len;
		__u8 *out;

		for (__u32 i = 0; i < args.n_shares; i++)
			shares[i].data = read_span(cases, pool, &shares[i].len);
		for (__u32 i = 0; args.flags && i < args.n_shares; i++)
			ciphertexts[i].data = read_span(cases, pool,
							&ciphertexts[i].len);
		args.ciphertexts = args.flags ? ptr_to_u64(ciphertexts) : 0;
		args.context = read_span(cases, pool, &args.context_len);
		args.salt.data = read_span(cases, pool, &args.salt.len);
		if (!args.salt.len)
			args.salt.data = 0;
		check = read_span(cases, pool, &check_len);
		wanted = read_span(cases, pool, &args.out_len);
		out = room + SKPRF_MAX_OUTPUT_SIZE - args.out_len;
		args.out = ptr_to_u64(out);

		count++;
		REQUIRE_EQ(0, call(device, SKPRF_IOC_DERIVE, &args));
		if (memcmp(out, (void *)wanted, args.out_len) ||
		    (check_len && !checks_out(device, args, (void *)check, (void *)wanted))) {
			printf("# %s:%d: wrong output\n", path, count);
			return -1;
		}
	}
	REQUIRE(feof(cases));
	return count;
}

TEST(check_values)
{
	static struct example e;
	const char *wanted;

	example_init(&e);
	EXPECT_TRUE(example_gives(&e, EXAMPLE_CONCAT));
	e.args.mode = SKPRF_MODE_XOR;
	wanted = "7a3b6591844397426f3914281ccadd70153a6f3e20da2f481820075383b37f2f";
	EXPECT_TRUE(example_gives(&e, wanted));
	e.args.mode = SKPRF_MODE_RAW;
	wanted = "9f0f5a7477e42d4aa734d2e0d602e96c77b554d32b78547402c72f11efb2a060";
	EXPECT_TRUE(example_gives(&e, wanted));
	example_init(&e);
	e.args.out_len = 40;
	wanted = "04f87bd236fc67107266b53ce4a175756e3ce8f25c5a95fb40a3e03f666984196f5f8b1af449813b";
	EXPECT_TRUE(example_gives(&e, wanted));
	example_init(&e);
	example_use_combiner(&e);
	wanted = "3bf6324c49bc64a5f21ed8c2c003f86474f9f912da49717a4881933ed9aa2e15";
	EXPECT_TRUE(example_gives(&e, wanted));
}

TEST(every_hash_mode_and_context_length)
{
	/* Three modes of 0 to two blocks and two bytes, over nine hashes */
	EXPECT_EQ(3 * (2 * (2 * 64 + 4 * 128 + 136 + 104 + 72) + 9 * 3),
		  run_cases("data/derive.lengths"));
}

TEST(varied_shares_outputs_and_ciphertexts)
{
	EXPECT_EQ(9 * 3 * 12, run_cases("data/derive.varied"));
}

TEST(standard_modes_with_every_hash)
{
	EXPECT_EQ(9 * 5 * (6 + 8 + 1), run_cases("data/derive.standard"));
}

TEST(standard_modes_with_the_longest_inputs)
{
	EXPECT_EQ(5, run_cases("data/derive.limits"));
}

TEST(every_length_around_each_buffer)
{
	EXPECT_EQ(2 * 1400 + 700 + 5 * 284, run_cases("data/derive.thresholds"));
}

TEST(zeros_and_each_limit)
{
	EXPECT_EQ(12, run_cases("data/derive.extremes"));
}

TEST(published_vectors)
{
	SKIP_WITHOUT("vectors:derive.published");
	EXPECT_EQ(200, run_cases("data/derive.published"));
}

TEST_HARNESS_MAIN
