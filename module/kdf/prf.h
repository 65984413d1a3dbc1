/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The steps of a derivation: skprf_start() absorbs the shares, the caller
 * hashes the context into the same descriptor, and skprf_finish() gives the
 * output.  None of them sleeps or allocates.  The descriptor holds secrets
 * after each, even one that fails, and its owner wipes it.
 */
#ifndef _SKPRF_PRF_H
#define _SKPRF_PRF_H

#include <crypto/hash.h>
#include <crypto/skprf.h>

/* The byte after "skprf", which keeps the uses of one hash apart. */
enum skprf_domain {
	SKPRF_DOMAIN_OUTPUT = 0,
	SKPRF_DOMAIN_CONCAT = 1,
	SKPRF_DOMAIN_XOR = 2,
	SKPRF_DOMAIN_SEALED = 3,
};

static inline bool skprf_share_count_ok(unsigned int n_shares)
{
	return n_shares && n_shares <= SKPRF_MAX_SHARES;
}

static inline bool skprf_share_len_ok(size_t len)
{
	return len >= SKPRF_MIN_SHARE_SIZE && len <= SKPRF_MAX_SHARE_SIZE;
}

int skprf_check_hash(struct shash_alg *alg);
int skprf_check_shares(const struct kvec *shares, unsigned int n_shares);
int skprf_check_output(struct crypto_shash *hash, enum skprf_mode mode,
		       size_t out_len);

int skprf_start(struct shash_desc *desc, enum skprf_mode mode,
		const struct kvec *shares, unsigned int n_shares);
int skprf_start_ciphertext(struct shash_desc *desc, u32 len);
int skprf_finish(struct shash_desc *desc, enum skprf_mode mode,
		 enum skprf_domain domain, const u8 *tail,
		 unsigned int tail_len, u8 *out, unsigned int out_len);
int skprf_derive_saved(struct crypto_shash *hash, const void *state,
		       const u8 *context, unsigned int len, u8 *out);

#endif /* _SKPRF_PRF_H */
