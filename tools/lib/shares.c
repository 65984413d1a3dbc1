// SPDX-License-Identifier: MIT
/* Handing shares to the kernel, and finding the one that it refused. */
#include <string.h>

#include "internal.h"

int __skprf_pack_shares(struct skprf_share_spec *specs, const struct skprf_prf *prf,
			struct skprf_error *error)
{
	if (prf->n_shares > SKPRF_MAX_SHARES)
		return __skprf_fail(error, -EINVAL, "%zu shares are given; the most is %d",
				    prf->n_shares, SKPRF_MAX_SHARES);
	for (size_t i = 0; i < prf->n_shares; i++)
		specs[i] = (struct skprf_share_spec) {
			.data = to_u64(prf->shares[i].data),
			.len = to_u32(prf->shares[i].len),
			.key = prf->shares[i].key,
		};
	return 0;
}

/* An errno does not say which key is at fault, so try one alone. */
static int try_key(int device, unsigned int hash, int32_t key)
{
	struct skprf_share_spec share = { .key = key };
	uint8_t out;
	struct skprf_derive_args args = {
		.hash = hash,
		.n_shares = 1,
		.shares = to_u64(&share),
		.out_len = sizeof(out),
		.out = to_u64(&out),
	};
	int err = __skprf_ioctl(device, SKPRF_IOC_DERIVE, &args);

	explicit_bzero(&out, sizeof(out));
	return err;
}

static int explain_key(int device, const struct skprf_prf *prf, size_t i, int err,
		       struct skprf_error *error)
{
	const struct skprf_share *share = &prf->shares[i];

	if (err == -EPERM && prf->mode != SKPRF_MODE_CONCAT)
		return __skprf_fail(error, err,
				    "share %zu is a kernel key, which only concat mode takes",
				    i + 1);
	if (err == -EINVAL && (share->key < 0 || share->data || share->len))
		return __skprf_fail(error, err,
				    "share %zu must be either bytes or a key's positive serial",
				    i + 1);
	if (err != -EINVAL && !__skprf_key_trouble(err))
		return 0;
	if (try_key(device, prf->hash, share->key) != err)
		return 0;
	if (err == -EINVAL)
		return __skprf_fail(error, err, "share %zu: key %d does not hold %d to %d bytes",
				    i + 1, share->key, SKPRF_MIN_SHARE_SIZE, SKPRF_MAX_SHARE_SIZE);
	return __skprf_fail(error, err, "share %zu: key %d %s", i + 1, share->key,
			    __skprf_key_trouble(err));
}

static int explain_bytes(const struct skprf_prf *prf, size_t i, int err, struct skprf_error *error)
{
	size_t len = prf->shares[i].len;

	if (err != -EINVAL)
		return 0;
	if (len < SKPRF_MIN_SHARE_SIZE || len > SKPRF_MAX_SHARE_SIZE)
		return __skprf_fail(error, err, "share %zu has %zu bytes; a share has %d to %d",
				    i + 1, len, SKPRF_MIN_SHARE_SIZE, SKPRF_MAX_SHARE_SIZE);
	if (prf->mode == SKPRF_MODE_XOR && len != prf->shares[0].len)
		return __skprf_fail(error, err,
				    "xor mode needs shares of one length: share 1 has %zu bytes, share %zu has %zu",
				    prf->shares[0].len, i + 1, len);
	return 0;
}

int __skprf_explain_prf(int device, const struct skprf_prf *prf, int err, struct skprf_error *error)
{
	if (__skprf_explain_hash(prf->hash, err, error))
		return err;
	if (err == -EINVAL && prf->mode > SKPRF_MODE_RAW)
		return __skprf_fail(error, err, "there is no mode %u", prf->mode);
	if (err == -EINVAL && !prf->n_shares)
		return __skprf_fail(error, err, "no share is given");
	for (size_t i = 0; i < prf->n_shares; i++)
		if (prf->shares[i].key ? explain_key(device, prf, i, err, error) :
					 explain_bytes(prf, i, err, error))
			return err;
	return 0;
}
