/* SPDX-License-Identifier: GPL-2.0 */
/* The derivation behind the check values, for a test to change in one respect. */
#ifndef SELFTESTS_EXAMPLE_H
#define SELFTESTS_EXAMPLE_H

#include "support.h"

#define EXAMPLE_CONCAT \
	"c77f65148aa1b84baf81537af13d3224a704ed64ced975c56044cbdd1df9643f"

struct example {
	int device;
	struct skprf_derive_args args;
	struct skprf_share_spec shares[SKPRF_MAX_SHARES + 1];
	struct skprf_ciphertext_spec ciphertexts[2];
	__u8 bytes[2][SKPRF_MAX_SHARE_SIZE + 1];
	__u8 out[SKPRF_MAX_OUTPUT_SIZE + 1];
};

void example_init(struct example *example);
void example_use_combiner(struct example *example);
int example_derive(struct example *example);
bool example_gives(struct example *example, const char *hex);

#endif /* SELFTESTS_EXAMPLE_H */
