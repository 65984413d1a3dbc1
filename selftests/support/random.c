// SPDX-License-Identifier: GPL-2.0
/* Repeatable random numbers (SplitMix64), the same on every architecture. */
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "support.h"

static uint64_t seed = 1;
static __thread uint64_t state;
static __thread bool started;

static void choose_seed(void)
{
	const char *text = getenv("SKPRF_SEED");

	if (text)
		seed = strtoull(text, NULL, 0);
	fprintf(stderr, "# SKPRF_SEED=%" PRIu64 "\n", seed);
}

static uint64_t mix(uint64_t x)
{
	x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
	x = (x ^ x >> 27) * 0x94d049bb133111eb;
	return x ^ x >> 31;
}

void random_stream(uint64_t stream)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, choose_seed);
	state = mix(mix(seed) + stream);
	started = true;
}

uint64_t random_u64(void)
{
	if (!started)
		random_stream(0);
	state += 0x9e3779b97f4a7c15;
	return mix(state);
}

uint32_t random_below(uint32_t bound)
{
	return (random_u64() >> 32) * bound >> 32;
}

void random_fill(void *buffer, size_t len)
{
	uint8_t *bytes = buffer;
	uint64_t bits = 0;

	for (size_t i = 0; i < len; i++, bits >>= 8) {
		if (i % 8 == 0)
			bits = random_u64();
		bytes[i] = bits;
	}
}
