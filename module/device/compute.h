/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_COMPUTE_H
#define _SKPRF_COMPUTE_H

#include "../kdf/prf.h"
#include "shares.h"

/* A caller's request, within the limits.  It holds no secret. */
struct skprf_derivation {
	struct skprf_derive_args args;
	struct crypto_shash *hash;
	struct skprf_share_table shares;
	unsigned int n_ciphertexts;
	struct skprf_ciphertext_spec ciphertexts[SKPRF_MAX_SHARES];
};

int skprf_compute(const struct skprf_derivation *job,
		  const struct skprf_output *output);

#endif /* _SKPRF_COMPUTE_H */
