// SPDX-License-Identifier: GPL-2.0
/* The fuzzer's numbers, pointers and buffers: mostly valid, and sometimes not. */
#include <string.h>

#include "fuzz.h"
#include "kselftest.h"

#define BUFFER_SIZE	(SKPRF_MAX_MESSAGE_SIZE + 256)

__thread struct fuzz_attempt attempt;

/* Buffers lie against a guard page, so a spoiled length faults. */
static __u8 *inputs_end;
static __thread __u8 *output_end;
static void *unmapped;

void prepare_fuzz_inputs(void)
{
	__u8 *inputs = guarded_buffer(BUFFER_SIZE);

	for (int i = 0; i < BUFFER_SIZE; i++)
		inputs[i] = i;
	inputs_end = inputs + BUFFER_SIZE;
	unmapped = bad_pointer();
}

void prepare_fuzz_thread(__u64 stream)
{
	random_stream(stream);
	output_end = guarded_buffer(BUFFER_SIZE) + BUFFER_SIZE;
}

bool one_in(unsigned int n)
{
	return !random_below(n);
}

bool spoil(void)
{
	if (!one_in(60))
		return false;
	attempt.spoiled = true;
	return true;
}

__u32 fuzz_number(__u32 valid)
{
	static const __u32 edges[] = {
		0, 1, 16, 64, 256, 8192, 0x10000, 0x100000, 0x400000, 0x80000000,
	};

	if (!spoil())
		return valid;
	if (one_in(4))
		return valid ^ 1U << random_below(32);
	return edges[random_below(ARRAY_SIZE(edges))] + random_below(3) - 1;
}

__u64 fuzz_pointer(const void *valid)
{
	const __u64 bad[] = { 0, ptr_to_u64(unmapped), 0xffff888000000000, -1ULL };

	return spoil() ? bad[random_below(ARRAY_SIZE(bad))] : ptr_to_u64(valid);
}

/* Mostly small, to keep calls quick. */
__u32 random_size(__u32 least, __u32 most)
{
	__u32 range = most - least + 1;

	return least + random_below(one_in(40) || range < 100 ? range : 100);
}

const __u8 *input_bytes(__u32 len)
{
	return inputs_end - len;
}

__u8 *output_room(__u32 len)
{
	return output_end - len;
}

__u64 fuzz_input(__u32 len)
{
	return fuzz_pointer(input_bytes(len + random_below(256)));
}

__u64 fuzz_output(__u32 len)
{
	return fuzz_pointer(output_room(len));
}

int fuzz_call(int fd, unsigned int command, void *args)
{
	__u8 grown[256] = {};
	size_t len = _IOC_SIZE(command);
	int ret;

	if (!spoil())
		return call(fd, command, args);
	if (one_in(4))
		return call(fd, command, unmapped);
	memcpy(grown, args, len);
	grown[len + random_below(64)] = one_in(2);
	ret = call(fd, resized(command, random_below(len + 64)), grown);
	memcpy(args, grown, len);
	return ret;
}

__u32 fuzz_hash(void)
{
	return fuzz_number(SKPRF_HASH_SHA224 + random_below(SKPRF_HASH_BLAKE2B_512));
}
