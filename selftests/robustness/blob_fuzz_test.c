// SPDX-License-Identifier: GPL-2.0
/* Threads feed damaged key blobs to the templates, through AF_ALG. */
#include <pthread.h>

#include "support/harness.h"
#include "support/support.h"

NEEDS("device af_alg");

#define N_THREADS	3
#define BLOBS_EACH	400
/* Older kernels let a socket option be at most 20 KiB. */
#define BLOB_ROOM	12000

static const char * const templates[N_THREADS] = {
	[SKPRF_MODE_CONCAT] = "skprf(sha256)",
	[SKPRF_MODE_XOR] = "skprf_xor(sha256)",
	[SKPRF_MODE_RAW] = "skprf_raw(sha256)",
};

static int accepted[N_THREADS];

static size_t make_blob(__u8 *blob)
{
	static const __u16 edges[] = { 0, 15, 16, 8192, 8193 };
	size_t count = random_below(4) ? 1 + random_below(3) : random_below(19);
	size_t len = 16 + random_below(40), total = 1 + 2 * count;
	size_t odd_one = random_below(4 * count + 1);

	blob[0] = count;
	for (size_t i = 0; i < count; i++) {
		size_t this_len = i == odd_one ? edges[random_below(ARRAY_SIZE(edges))] : len;

		blob[1 + 2 * i] = this_len >> 8;
		blob[2 + 2 * i] = this_len;
		/* Two shares of zeros are equal, which xor refuses. */
		if (random_below(3))
			random_fill(blob + total, this_len);
		else
			memset(blob + total, 0, this_len);
		total += this_len;
	}

	switch (random_below(10)) {
	case 0:
		return random_below(total);
	case 1:
		return total + random_below(3) - 1;
	case 2:
		blob[random_below(1 + 2 * count)] ^= 1 << random_below(8);
	}
	return total;
}

/* Returns the number of shares, or 0 if the format forbids the blob. */
static unsigned int parse_blob(const __u8 *blob, size_t len, int mode,
			       struct skprf_share_spec *shares)
{
	size_t count = len ? blob[0] : 0, offset = 1 + 2 * count;

	if (count > SKPRF_MAX_SHARES || offset > len)
		return 0;
	for (size_t i = 0; i < count; i++) {
		__u32 size = blob[1 + 2 * i] << 8 | blob[2 + 2 * i];

		if (size < SKPRF_MIN_SHARE_SIZE || size > SKPRF_MAX_SHARE_SIZE ||
		    offset + size > len)
			return 0;
		for (size_t j = 0; mode == SKPRF_MODE_XOR && j < i; j++)
			if (size != shares[j].len ||
			    !memcmp(blob + offset, blob + offset - (i - j) * size, size))
				return 0;
		shares[i] = (struct skprf_share_spec){ ptr_to_u64(blob + offset), size };
		offset += size;
	}
	return offset == len ? count : 0;
}

static void *fuzz_thread(void *argument)
{
	int mode = (uintptr_t)argument, alg = alg_open(templates[mode]), device = open_device();
	struct skprf_share_spec shares[SKPRF_MAX_SHARES];
	__u8 blob[BLOB_ROOM] = {}, digest[32], derived[32];
	struct skprf_derive_args args = derive_args(shares, 0, derived, sizeof(derived));

	REQUIRE(alg >= 0);
	random_stream(mode);
	args.mode = mode;
	for (int i = 0; i < BLOBS_EACH; i++) {
		size_t len = make_blob(blob);

		args.n_shares = parse_blob(blob, len, mode, shares);
		REQUIRE_EQ(args.n_shares ? 0 : -EINVAL, alg_setkey(alg, blob, len));
		if (!args.n_shares) {
			REQUIRE(alg_digest(alg, "example", 7, digest, sizeof(digest)) < 0);
			continue;
		}
		REQUIRE_EQ(sizeof(digest), alg_digest(alg, "example", 7, digest, sizeof(digest)));
		REQUIRE_EQ(0, call(device, SKPRF_IOC_DERIVE, &args));
		REQUIRE(!memcmp(derived, digest, sizeof(digest)));
		accepted[mode]++;
	}
	return NULL;
}

TEST(setkey_takes_just_the_blobs_that_the_format_allows)
{
	pthread_t threads[N_THREADS];

	for (uintptr_t i = 0; i < N_THREADS; i++)
		ASSERT_EQ(0, pthread_create(&threads[i], NULL, fuzz_thread, (void *)i));
	for (int i = 0; i < N_THREADS; i++) {
		pthread_join(threads[i], NULL);
		TH_LOG("%s: %d calls, %d successes", templates[i], BLOBS_EACH, accepted[i]);
		EXPECT_GT(accepted[i], BLOBS_EACH / 10);
		EXPECT_LT(accepted[i], BLOBS_EACH - BLOBS_EACH / 10);
	}
}

TEST_HARNESS_MAIN
