// SPDX-License-Identifier: MIT
/* The PRF and the KEM combiner. */
#include <linux/keyctl.h>

#include "internal.h"

static int explain_output(const struct skprf_prf *prf, const struct skprf_output *out, int err,
			  struct skprf_error *error)
{
	size_t digest_size = skprf_digest_size(prf->hash);

	if (err != -EINVAL)
		return 0;
	if (!out->len || out->len > SKPRF_MAX_OUTPUT_SIZE)
		return __skprf_fail(error, err, "an output has 1 to %d bytes, not %zu",
				    SKPRF_MAX_OUTPUT_SIZE, out->len);
	if (prf->mode == SKPRF_MODE_RAW && out->len > digest_size)
		return __skprf_fail(error, err, "raw mode gives at most %zu bytes with %s, not %zu",
				    digest_size, skprf_hash_name(prf->hash), out->len);
	if ((out->key_description || out->keyring) && out->data)
		return __skprf_fail(error, err, "the output goes to memory or to a key, not both");
	return 0;
}

static int explain_ciphertexts(const struct skprf_prf *prf, const struct skprf_bytes *ciphertexts,
			       int err, struct skprf_error *error)
{
	if (err != -EINVAL || !ciphertexts)
		return 0;
	if (prf->mode == SKPRF_MODE_RAW)
		return __skprf_fail(error, err, "the KEM combiner takes concat or xor, not raw");
	for (size_t i = 0; i < prf->n_shares; i++)
		if (!ciphertexts[i].len)
			return __skprf_fail(error, err, "ciphertext %zu is empty", i + 1);
	return 0;
}

static int explain(int device, const struct skprf_prf *prf, const struct skprf_bytes *ciphertexts,
		   const struct skprf_output *out, int err, struct skprf_error *error)
{
	if (__skprf_explain_prf(device, prf, err, error) ||
	    explain_ciphertexts(prf, ciphertexts, err, error) ||
	    explain_output(prf, out, err, error) || __skprf_explain_store(out, err, error))
		return err;
	if (err == -EMSGSIZE)
		return __skprf_fail(error, err, "the context%s is over %d bytes",
				    ciphertexts ? " (ciphertexts, their lengths and label)" : "",
				    SKPRF_MAX_CONTEXT_SIZE);
	/* The one cause left; comparing secrets here would only add a leak. */
	if (err == -EINVAL && prf->mode == SKPRF_MODE_XOR)
		return __skprf_fail(error, err, "two shares are equal, and would cancel in xor");
	return __skprf_fail_errno(error, err, "derive");
}

static int derive(int device, const struct skprf_prf *prf, const struct skprf_bytes *ciphertexts,
		  struct skprf_bytes context, const struct skprf_output *out,
		  struct skprf_error *error)
{
	struct skprf_ciphertext_spec ciphertext_specs[SKPRF_MAX_SHARES];
	struct skprf_share_spec share_specs[SKPRF_MAX_SHARES];
	struct skprf_derive_args args = {
		.hash = prf->hash,
		.mode = prf->mode,
		.n_shares = prf->n_shares,
		.shares = to_u64(share_specs),
		.context = to_u64(context.data),
		.context_len = to_u32(context.len),
		.out_len = to_u32(out->len),
		.out = to_u64(out->data),
		.key_description = to_u64(out->key_description),
		.keyring = out->keyring,
	};
	int ret = __skprf_pack_shares(share_specs, prf, error);

	if (ret)
		return ret;
	if (ciphertexts) {
		args.flags |= SKPRF_DERIVE_KEM;
		args.ciphertexts = to_u64(ciphertext_specs);
		for (size_t i = 0; i < prf->n_shares; i++)
			ciphertext_specs[i] = (struct skprf_ciphertext_spec) {
				.data = to_u64(ciphertexts[i].data),
				.len = to_u32(ciphertexts[i].len),
			};
	}
	if (out->key_description) {
		args.flags |= SKPRF_DERIVE_TO_KEY;
		args.keyring = out->keyring ?: KEY_SPEC_USER_KEYRING;
	}
	ret = __skprf_ioctl(device, SKPRF_IOC_DERIVE, &args);
	return ret < 0 && error ? explain(device, prf, ciphertexts, out, ret, error) : ret;
}

int skprf_derive(int device, const struct skprf_prf *prf, struct skprf_bytes context,
		 const struct skprf_output *out, struct skprf_error *error)
{
	return derive(device, prf, NULL, context, out, error);
}

int skprf_combine(int device, const struct skprf_prf *prf, const struct skprf_bytes *ciphertexts,
		  struct skprf_bytes label, const struct skprf_output *out,
		  struct skprf_error *error)
{
	if (!ciphertexts)
		return __skprf_fail(error, -EINVAL, "no ciphertext is given");
	return derive(device, prf, ciphertexts, label, out, error);
}
