/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_STANDARD_H
#define _SKPRF_STANDARD_H

#include <crypto/skprf.h>

/*
 * The arguments of crypto_skprf_kdf(), within its limits.  A caller that may
 * sleep can give @between_blocks, whose error ends the derivation.
 */
struct skprf_standard_job {
	struct crypto_shash *hash;
	enum skprf_mode mode;
	unsigned int n_shares;
	const struct kvec *shares;
	struct kvec salt;
	const struct kvec *context;
	unsigned int n_context;
	unsigned int out_len;
	u8 *out;
	int (*between_blocks)(void);
};

int skprf_derive_standard(const struct skprf_standard_job *job);

#endif /* _SKPRF_STANDARD_H */
