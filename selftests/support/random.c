// SPDX-License-Identifier: GPL-2.0
/* Repeatable random numbers (SplitMix64), the same on every architecture. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "support.h"

static __u64 seed = 1;
static __thread __u64 state;
static __thread bool started;

static void choose_seed(void)
{
	const char *text = getenv("SKPRF_SEED");

	if (text)
		seed = strtoull(text, NULL, 0);
	fprintf(stderr, "# SKPRF_SEED=%llu\n", seed);
}

static __u64 mix(__u64 x)
{
	x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
	x = (x ^ x >> 27) * 0x94d049bb133111eb;
	return x ^ x >> 31;
}

void random_stream(__u64 stream)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	pthread_once(&once, choose_seed);
	state = mix(mix(seed) + stream);
	started = true;
}

__u64 random_u64(void)
{
	if (!started)
		random_stream(0);
	state += 0x9e3779b97f4a7c15;
	return mix(state);
}

__u32 random_below(__u32 bound)
{
	return (random_u64() >> 32) * bound >> 32;
}

void random_fill(void *buffer, size_t len)
{
	__u8 *bytes = buffer;
	__u64 bits = 0;

	for (size_t i = 0; i < len; i++, bits >>= 8) {
		if (i % 8 == 0)
			bits = random_u64();
		bytes[i] = bits;
	}
}
