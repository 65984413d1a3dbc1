// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "example.h"

void example_init(struct example *example)
{
	memset(example, 0, sizeof(*example));
	example->device = open_device();
	for (int i = 0; i < SKPRF_MAX_SHARES + 1; i++) {
		example->shares[i].data = ptr_to_u64(example->bytes[i % 2]);
		example->shares[i].len = 32;
	}
	for (int i = 0; i < 64; i++)
		example->bytes[i / 32][i % 32] = i;

	example->args = (struct skprf_derive_args){
		.hash = SKPRF_HASH_SHA256,
		.n_shares = 2,
		.shares = ptr_to_u64(example->shares),
		.context = ptr_to_u64("example"),
		.context_len = 7,
		.out = ptr_to_u64(example->out),
		.out_len = 32,
	};
}

void example_use_combiner(struct example *example)
{
	example->ciphertexts[0].data = ptr_to_u64("\xaa");
	example->ciphertexts[0].len = 1;
	example->ciphertexts[1].data = ptr_to_u64("\xbb\xbb");
	example->ciphertexts[1].len = 2;
	example->args.flags |= SKPRF_DERIVE_KEM;
	example->args.ciphertexts = ptr_to_u64(example->ciphertexts);
}

int example_derive(struct example *example)
{
	return call(example->device, SKPRF_IOC_DERIVE, &example->args);
}

bool example_gives(struct example *example, const char *hex)
{
	__u8 wanted[64];
	size_t len = hex_decode(hex, wanted, sizeof(wanted));

	memset(example->out, 0, len);
	return !example_derive(example) && len == example->args.out_len &&
	       !memcmp(example->out, wanted, len);
}
