// SPDX-License-Identifier: GPL-2.0
/*
 * The split-key PRF, F(k1..kn, x) = H(g(k1..kn), x), of Don, Fehr and Huang,
 * "Adaptive versus Static Multi-oracle Algorithms, and Quantum Security of a
 * Split-key PRF", TCC 2022.
 *
 *	concat	inner = H("skprf" 1 n len(k1)..len(kn) k1..kn x)
 *	xor	inner = H("skprf" 2 n len(k1) k1^..^kn x)
 *	raw	inner = H(k1..kn x)
 *
 * Raw outputs inner itself, as the hybrid standards do.  The other modes hash
 * it again, block i of an L-byte output being H("skprf" domain L i inner),
 * because whoever sees a SHA-2 digest can extend the message behind it.  HMAC
 * would stop that too, but costs more, and the proof is not about HMAC.
 */

#include <crypto/algapi.h>
#include <crypto/internal/hash.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "prf.h"

#define SKPRF_TAG_LEN	5

struct skprf_tag {
	char name[SKPRF_TAG_LEN];
	u8 domain;
} __packed;

struct skprf_inner_header {
	struct skprf_tag tag;
	u8 n_shares;
	__be16 lens[SKPRF_MAX_SHARES];
} __packed;

struct skprf_outer_input {
	struct skprf_tag tag;
	__be16 out_len;
	__be16 index;
	u8 inner[HASH_MAX_DIGESTSIZE];
} __packed;

int skprf_check_hash(struct shash_alg *alg)
{
	if (crypto_shash_alg_needs_key(alg) ||
	    alg->digestsize < SKPRF_MIN_DIGEST_SIZE)
		return -EINVAL;
	return 0;
}

int skprf_check_shares(const struct kvec *shares, unsigned int n_shares)
{
	unsigned int i;

	if (!skprf_share_count_ok(n_shares))
		return -EINVAL;
	for (i = 0; i < n_shares; i++)
		if (!skprf_share_len_ok(shares[i].iov_len))
			return -EINVAL;
	return 0;
}

int skprf_check_output(struct crypto_shash *hash, enum skprf_mode mode,
		       size_t out_len)
{
	size_t most = mode == SKPRF_MODE_RAW ? crypto_shash_digestsize(hash) :
					       SKPRF_MAX_OUTPUT_SIZE;

	return out_len && out_len <= most ? 0 : -EINVAL;
}

/* Two equal shares would cancel, and leave the sum without their entropy. */
static int check_summands(const struct kvec *shares, unsigned int n_shares)
{
	size_t len = shares[0].iov_len;
	unsigned int i, j;
	int distinct = 1;

	for (i = 1; i < n_shares; i++)
		if (shares[i].iov_len != len)
			return -EINVAL;

	/* Compare every pair, so that the time does not tell which matched. */
	for (i = 1; i < n_shares; i++)
		for (j = 0; j < i; j++)
			distinct &= crypto_memneq(shares[i].iov_base,
						  shares[j].iov_base, len);
	return distinct ? 0 : -EINVAL;
}

static void set_tag(struct skprf_tag *tag, enum skprf_domain domain)
{
	memcpy(tag->name, "skprf", SKPRF_TAG_LEN);
	tag->domain = domain;
}

static int absorb_header(struct shash_desc *desc, enum skprf_domain domain,
			 const struct kvec *shares, unsigned int n_shares,
			 unsigned int n_lens)
{
	struct skprf_inner_header header;
	unsigned int i;

	set_tag(&header.tag, domain);
	header.n_shares = n_shares;
	for (i = 0; i < n_lens; i++)
		header.lens[i] = cpu_to_be16(shares[i].iov_len);

	return crypto_shash_update(desc, (u8 *)&header,
				   offsetof(typeof(header), lens[n_lens]));
}

/* Shares mostly lie end to end, and one update is cheaper than several. */
static int absorb_each(struct shash_desc *desc, const struct kvec *shares,
		       unsigned int n_shares)
{
	unsigned int i = 0;
	int err;

	do {
		const u8 *data = shares[i].iov_base;
		size_t len = 0;

		do {
			len += shares[i++].iov_len;
		} while (i < n_shares && shares[i].iov_base == data + len);

		err = crypto_shash_update(desc, data, len);
	} while (!err && i < n_shares);

	return err;
}

static noinline_for_stack int absorb_sum(struct shash_desc *desc,
					 const struct kvec *shares,
					 unsigned int n_shares)
{
	size_t len = shares[0].iov_len, done, step;
	unsigned int i;
	int err = 0;
	u8 sum[64];

	for (done = 0; !err && done < len; done += step) {
		step = min(len - done, sizeof(sum));
		memcpy(sum, shares[0].iov_base + done, step);
		for (i = 1; i < n_shares; i++)
			crypto_xor(sum, shares[i].iov_base + done, step);
		err = crypto_shash_update(desc, sum, step);
	}
	memzero_explicit(sum, sizeof(sum));
	return err;
}

/* The shares have passed skprf_check_shares(), or its tests one by one. */
int skprf_start(struct shash_desc *desc, enum skprf_mode mode,
		const struct kvec *shares, unsigned int n_shares)
{
	switch (mode) {
	case SKPRF_MODE_CONCAT:
		return crypto_shash_init(desc) ?:
		       absorb_header(desc, SKPRF_DOMAIN_CONCAT, shares,
				     n_shares, n_shares) ?:
		       absorb_each(desc, shares, n_shares);
	case SKPRF_MODE_XOR:
		return check_summands(shares, n_shares) ?:
		       crypto_shash_init(desc) ?:
		       absorb_header(desc, SKPRF_DOMAIN_XOR, shares,
				     n_shares, 1) ?:
		       absorb_sum(desc, shares, n_shares);
	case SKPRF_MODE_RAW:
		return crypto_shash_init(desc) ?:
		       absorb_each(desc, shares, n_shares);
	}
	return -EINVAL;
}

/* The combiner puts its length before each ciphertext. */
int skprf_start_ciphertext(struct shash_desc *desc, u32 len)
{
	__be32 prefix = cpu_to_be32(len);

	return crypto_shash_update(desc, (u8 *)&prefix, sizeof(prefix));
}

/* End the hash with @data, and keep the first @out_len bytes of its digest. */
static int finup_truncated(struct shash_desc *desc, const u8 *data,
			   unsigned int len, u8 *out, unsigned int out_len)
{
	u8 digest[HASH_MAX_DIGESTSIZE];
	int err;

	err = crypto_shash_finup(desc, data, len, digest);
	if (!err)
		memcpy(out, digest, out_len);
	memzero_explicit(digest, sizeof(digest));
	return err;
}

static int expand(struct shash_desc *desc, enum skprf_domain domain,
		  const u8 *tail, unsigned int tail_len,
		  u8 *out, unsigned int out_len)
{
	unsigned int digest_size = crypto_shash_digestsize(desc->tfm);
	struct skprf_outer_input input;
	unsigned int len = offsetof(typeof(input), inner[digest_size]);
	unsigned int index = 0;
	int err;

	set_tag(&input.tag, domain);
	input.out_len = cpu_to_be16(out_len);
	err = crypto_shash_finup(desc, tail, tail_len, input.inner);

	while (!err && out_len >= digest_size) {
		input.index = cpu_to_be16(index++);
		err = crypto_shash_digest(desc, (u8 *)&input, len, out);
		out += digest_size;
		out_len -= digest_size;
	}
	if (!err && out_len) {
		input.index = cpu_to_be16(index);
		err = crypto_shash_init(desc) ?:
		      finup_truncated(desc, (u8 *)&input, len, out, out_len);
	}

	memzero_explicit(&input, sizeof(input));
	return err;
}

/*
 * @tail is the end of the context, and may overlap @out.  @out_len has passed
 * skprf_check_output().  Raw mode has no use for @domain.
 */
int skprf_finish(struct shash_desc *desc, enum skprf_mode mode,
		 enum skprf_domain domain, const u8 *tail,
		 unsigned int tail_len, u8 *out, unsigned int out_len)
{
	int err;

	if (mode != SKPRF_MODE_RAW)
		err = expand(desc, domain, tail, tail_len, out, out_len);
	else if (out_len < crypto_shash_digestsize(desc->tfm))
		err = finup_truncated(desc, tail, tail_len, out, out_len);
	else
		err = crypto_shash_finup(desc, tail, tail_len, out);

	if (err)
		memzero_explicit(out, out_len);
	return err;
}

/* Concat's digest-size output, from a saved state.  @out may be @context. */
int skprf_derive_saved(struct crypto_shash *hash, const void *state,
		       const u8 *context, unsigned int len, u8 *out)
{
	SHASH_DESC_ON_STACK(desc, hash);
	int err;

	desc->tfm = hash;
	err = crypto_shash_import(desc, state) ?:
	      skprf_finish(desc, SKPRF_MODE_CONCAT, SKPRF_DOMAIN_OUTPUT,
			   context, len, out, crypto_shash_digestsize(hash));
	shash_desc_zero(desc);
	return err;
}
