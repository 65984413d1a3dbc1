// SPDX-License-Identifier: GPL-2.0
/* Derivation in one call, for kernel code. */

#include <linux/export.h>
#include <linux/limits.h>

#include "prf.h"

/* The crypto API takes lengths as unsigned int, and adds to them. */
#define SKPRF_MAX_PIECE_SIZE	INT_MAX

static int check_request(struct crypto_shash *hash, enum skprf_mode mode,
			 const struct kvec *shares, unsigned int n_shares,
			 size_t out_len)
{
	return skprf_check_hash(crypto_shash_alg(hash)) ?:
	       skprf_check_shares(shares, n_shares) ?:
	       skprf_check_output(hash, mode, out_len);
}

static int absorb_piece(struct shash_desc *desc, const void *data, size_t len)
{
	if (len > SKPRF_MAX_PIECE_SIZE)
		return -EMSGSIZE;
	return len ? crypto_shash_update(desc, data, len) : 0;
}

static int absorb_ciphertext(struct shash_desc *desc, const struct kvec *piece)
{
	if (!piece->iov_len)
		return -EINVAL;
	return skprf_start_ciphertext(desc, piece->iov_len) ?:
	       absorb_piece(desc, piece->iov_base, piece->iov_len);
}

static int finish(struct shash_desc *desc, enum skprf_mode mode,
		  u8 *out, size_t out_len)
{
	return skprf_finish(desc, mode, SKPRF_DOMAIN_OUTPUT, NULL, 0,
			    out, out_len);
}

/**
 * crypto_skprf_derive() - derive a key from shares and a context
 * @hash: the bare hash, such as "sha256".  It is only read, so CPUs can share
 *	it.  If it takes an optional key, none must have been set.
 * @mode: how the shares enter the hash.  Read the conditions on
 *	%SKPRF_MODE_XOR and %SKPRF_MODE_RAW before choosing one of them.
 * @shares: the secrets, each of 16 to 8192 bytes
 * @n_shares: their number, 1 to 16
 * @context: pieces that are joined to form the context; any may be empty
 * @n_context: their number; may be 0
 * @out: the output; may overlap the inputs
 * @out_len: its length: 1 to 8192, or in raw mode to the digest size.  Outside
 *	raw mode a shorter output is not a prefix of a longer one.
 *
 * Context: Task or softirq.  Does not sleep or allocate.
 * Return: 0 on success.  -EINVAL for an unknown mode, a number outside the
 * limits, a hash that needs a key or has a digest under 28 bytes, or in xor
 * mode shares that are equal or differ in length; -EMSGSIZE for a piece of
 * 2 GiB or more.  These leave @out alone.  If the hash itself fails, its error
 * is returned and no part of the output stays in @out.
 */
int crypto_skprf_derive(struct crypto_shash *hash, enum skprf_mode mode,
			const struct kvec *shares, unsigned int n_shares,
			const struct kvec *context, unsigned int n_context,
			u8 *out, size_t out_len)
{
	SHASH_DESC_ON_STACK(desc, hash);
	unsigned int i;
	int err;

	desc->tfm = hash;
	err = check_request(hash, mode, shares, n_shares, out_len) ?:
	      skprf_start(desc, mode, shares, n_shares);
	for (i = 0; !err && i < n_context; i++)
		err = absorb_piece(desc, context[i].iov_base,
				   context[i].iov_len);
	err = err ?: finish(desc, mode, out, out_len);

	shash_desc_zero(desc);
	return err;
}
EXPORT_SYMBOL_GPL(crypto_skprf_derive);

/**
 * crypto_skprf_combine() - combine the shared secrets of several KEMs
 * @hash: as for crypto_skprf_derive()
 * @mode: %SKPRF_MODE_CONCAT or %SKPRF_MODE_XOR
 * @shares: each KEM's shared secret
 * @ciphertexts: each KEM's ciphertext, in the same order; none may be empty
 * @n_shares: number of KEMs
 * @label: names the protocol and the key's purpose
 * @label_len: its length; may be 0
 * @out: the output; may overlap the inputs
 * @out_len: its length, 1 to 8192
 *
 * The context is each ciphertext behind its 32-bit length, then the label.
 *
 * Context: Task or softirq.  Does not sleep or allocate.
 * Return: As crypto_skprf_derive(); -EINVAL also for raw mode or an empty
 * ciphertext.
 */
int crypto_skprf_combine(struct crypto_shash *hash, enum skprf_mode mode,
			 const struct kvec *shares,
			 const struct kvec *ciphertexts, unsigned int n_shares,
			 const void *label, size_t label_len,
			 u8 *out, size_t out_len)
{
	SHASH_DESC_ON_STACK(desc, hash);
	unsigned int i;
	int err;

	if (mode == SKPRF_MODE_RAW)
		return -EINVAL;

	desc->tfm = hash;
	err = check_request(hash, mode, shares, n_shares, out_len) ?:
	      skprf_start(desc, mode, shares, n_shares);
	for (i = 0; !err && i < n_shares; i++)
		err = absorb_ciphertext(desc, &ciphertexts[i]);
	err = err ?:
	      absorb_piece(desc, label, label_len) ?:
	      finish(desc, mode, out, out_len);

	shash_desc_zero(desc);
	return err;
}
EXPORT_SYMBOL_GPL(crypto_skprf_combine);
