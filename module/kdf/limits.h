/* SPDX-License-Identifier: GPL-2.0 */
/* What each mode accepts. */
#ifndef _SKPRF_LIMITS_H
#define _SKPRF_LIMITS_H

#include <crypto/internal/hash.h>
#include <crypto/skprf.h>
#include <linux/minmax.h>

#define SKPRF_N_MODES	(SKPRF_MODE_ONESTEP_HMAC + 1)

/* These hash their inner digest again, under a tag for each destination. */
static inline bool skprf_mode_is_tagged(enum skprf_mode mode)
{
	return mode == SKPRF_MODE_CONCAT || mode == SKPRF_MODE_XOR;
}

static inline bool skprf_mode_is_standard(enum skprf_mode mode)
{
	return mode >= SKPRF_MODE_HKDF_EXTRACT && mode < SKPRF_N_MODES;
}

static inline bool skprf_mode_takes_salt(enum skprf_mode mode)
{
	return mode == SKPRF_MODE_HKDF_EXTRACT || mode == SKPRF_MODE_HKDF ||
	       mode == SKPRF_MODE_ONESTEP_HMAC;
}

static inline bool skprf_share_count_ok(unsigned int n_shares)
{
	return n_shares && n_shares <= SKPRF_MAX_SHARES;
}

static inline bool skprf_share_len_ok(size_t len)
{
	return len >= SKPRF_MIN_SHARE_SIZE && len <= SKPRF_MAX_SHARE_SIZE;
}

static inline int skprf_check_hash(struct shash_alg *alg)
{
	if (crypto_shash_alg_needs_key(alg) ||
	    alg->digestsize < SKPRF_MIN_DIGEST_SIZE)
		return -EINVAL;
	return 0;
}

static inline int skprf_check_shares(const struct kvec *shares,
				     unsigned int n_shares)
{
	unsigned int i;

	if (!skprf_share_count_ok(n_shares))
		return -EINVAL;
	for (i = 0; i < n_shares; i++)
		if (!skprf_share_len_ok(shares[i].iov_len))
			return -EINVAL;
	return 0;
}

static inline int skprf_check_output(struct crypto_shash *hash,
				     enum skprf_mode mode, size_t out_len)
{
	size_t most = SKPRF_MAX_OUTPUT_SIZE;

	if (mode == SKPRF_MODE_RAW || mode == SKPRF_MODE_HKDF_EXTRACT)
		most = crypto_shash_digestsize(hash);
	else if (mode == SKPRF_MODE_HKDF_EXPAND || mode == SKPRF_MODE_HKDF)
		most = min_t(size_t, most,
			     U8_MAX * crypto_shash_digestsize(hash));

	return out_len && out_len <= most ? 0 : -EINVAL;
}

/* A standard mode hashes its context once a block, hence the low limit. */
static inline int skprf_check_standard_context(enum skprf_mode mode, size_t len)
{
	if (mode == SKPRF_MODE_HKDF_EXTRACT && len)
		return -EINVAL;
	return len > SKPRF_MAX_INFO_SIZE ? -EMSGSIZE : 0;
}

#endif /* _SKPRF_LIMITS_H */
