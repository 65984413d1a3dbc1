/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The split-key PRF, for kernel code.
 *
 * There are two ways in.  A transform such as "skprf(sha256)" takes the shares
 * as its key and gives digest-size outputs.  crypto_skprf_derive(),
 * crypto_skprf_combine() and crypto_skprf_kdf() take the bare hash, keep no
 * state, and give any length.  The modes and limits are in <linux/skprf.h>.
 */
#ifndef _CRYPTO_SKPRF_H
#define _CRYPTO_SKPRF_H

#include <linux/skprf.h>
#include <linux/types.h>
#include <linux/uio.h>

struct crypto_shash;

#define SKPRF_MIN_DIGEST_SIZE	28

/**
 * SKPRF_BLOB_SIZE() - size of a key blob
 * @n_shares: number of shares
 * @total_len: sum of their lengths
 */
#define SKPRF_BLOB_SIZE(n_shares, total_len) (1 + 2 * (n_shares) + (total_len))

int crypto_skprf_build_blob(const struct kvec *shares, unsigned int n_shares,
			    u8 *blob, size_t size);

int crypto_skprf_derive(struct crypto_shash *hash, enum skprf_mode mode,
			const struct kvec *shares, unsigned int n_shares,
			const struct kvec *context, unsigned int n_context,
			u8 *out, size_t out_len);

int crypto_skprf_combine(struct crypto_shash *hash, enum skprf_mode mode,
			 const struct kvec *shares,
			 const struct kvec *ciphertexts, unsigned int n_shares,
			 const void *label, size_t label_len,
			 u8 *out, size_t out_len);

int crypto_skprf_kdf(struct crypto_shash *hash, enum skprf_mode mode,
		     const struct kvec *shares, unsigned int n_shares,
		     const u8 *salt, size_t salt_len,
		     const struct kvec *context, unsigned int n_context,
		     u8 *out, size_t out_len);

#endif /* _CRYPTO_SKPRF_H */
