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

#include "export.h"
#include "prf.h"

#define SKPRF_TAG_LEN	5

struct skprf_tag {
	char name[SKPRF_TAG_LEN];
	u8 domain;
} __packed;

struct skprf_inner_header {
	struct skprf_tag tag;
	u8 n_shares;
	__be16 lens[];
} __packed;

struct skprf_outer_input {
	struct skprf_tag tag;
	__be16 out_len;
	__be16 index;
	u8 inner[HASH_MAX_DIGESTSIZE];
} __packed;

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

static __always_inline void write_header(struct skprf_stream *stream,
					 enum skprf_domain domain,
					 const struct kvec *shares,
					 unsigned int n_shares,
					 unsigned int n_lens)
{
	struct skprf_inner_header *header;
	unsigned int i;

	header = skprf_stream_reserve(stream,
				      offsetof(typeof(*header), lens[n_lens]));
	set_tag(&header->tag, domain);
	header->n_shares = n_shares;
	for (i = 0; i < n_lens; i++)
		header->lens[i] = cpu_to_be16(shares[i].iov_len);
}

static noinline int write_sum(struct skprf_stream *stream,
			      const struct kvec *shares, unsigned int n_shares)
{
	size_t len = shares[0].iov_len, done, step;
	unsigned int i;
	int err;

	err = check_summands(shares, n_shares);
	if (err)
		return err;

	write_header(stream, SKPRF_DOMAIN_XOR, shares, n_shares, 1);
	for (done = 0; done < len; done += step) {
		u8 *sum;

		step = min_t(size_t, len - done, SKPRF_GATHER_SIZE);
		sum = skprf_stream_reserve(stream, step);
		memcpy(sum, shares[0].iov_base + done, step);
		for (i = 1; i < n_shares; i++)
			crypto_xor(sum, shares[i].iov_base + done, step);
	}
	return 0;
}

int skprf_start(struct skprf_stream *stream, struct crypto_shash *hash,
		enum skprf_mode mode, const struct kvec *shares,
		unsigned int n_shares)
{
	skprf_stream_init(stream, hash);

	if (mode == SKPRF_MODE_CONCAT)
		write_header(stream, SKPRF_DOMAIN_CONCAT, shares, n_shares,
			     n_shares);
	else if (mode == SKPRF_MODE_XOR)
		return write_sum(stream, shares, n_shares);
	else if (mode != SKPRF_MODE_RAW)
		return -EINVAL;

	skprf_stream_writev(stream, shares, n_shares);
	return 0;
}
SKPRF_EXPORT_TO_DEVICE(skprf_start);

/* @input has its inner digest.  @out takes a whole digest. */
static __always_inline int outer_hash(struct shash_desc *desc,
				      struct skprf_outer_input *input,
				      enum skprf_domain domain,
				      unsigned int out_len, unsigned int index,
				      u8 *out)
{
	unsigned int digest_size = crypto_shash_digestsize(desc->tfm);

	set_tag(&input->tag, domain);
	input->out_len = cpu_to_be16(out_len);
	input->index = cpu_to_be16(index);
	return skprf_hash_digest(desc, (u8 *)input,
				 offsetof(typeof(*input), inner[digest_size]),
				 out);
}

static int expand(struct shash_desc *desc, struct skprf_outer_input *input,
		  const struct skprf_output *output)
{
	unsigned int digest_size = crypto_shash_digestsize(desc->tfm);
	unsigned int index = 0, left = output->len;
	u8 *key = output->key;
	int err = 0;

	if (output->check)
		err = outer_hash(desc, input, SKPRF_DOMAIN_CHECK, output->len,
				 0, output->check);

	for (; !err && left >= digest_size; left -= digest_size) {
		err = outer_hash(desc, input, output->domain, output->len,
				 index++, key);
		key += digest_size;
	}

	/* Nothing needs the inner digest after a last, partial block. */
	if (!err && left) {
		err = outer_hash(desc, input, output->domain, output->len,
				 index, input->inner);
		memcpy(key, input->inner, left);
	}
	return err;
}

/* @tail is the end of the context, and may be empty. */
int skprf_finish(struct skprf_stream *stream, enum skprf_mode mode,
		 const u8 *tail, size_t tail_len,
		 const struct skprf_output *output)
{
	struct skprf_outer_input input __uninitialized;
	int err;

	err = skprf_stream_digest(stream, tail, tail_len, input.inner);
	if (!err && mode == SKPRF_MODE_RAW)
		memcpy(output->key, input.inner, output->len);
	else if (!err)
		err = expand(skprf_stream_desc(stream), &input, output);

	if (err)
		memzero_explicit(output->key, output->len);
	memzero_explicit(&input, sizeof(input));
	skprf_stream_wipe(stream);
	return err;
}
SKPRF_EXPORT_TO_DEVICE(skprf_finish);

/* @state has crypto_shash_statesize() bytes.  A failure may leave a part. */
int skprf_save_key(struct crypto_shash *hash, enum skprf_mode mode,
		   const struct kvec *shares, unsigned int n_shares,
		   void *state)
{
	struct skprf_stream stream __uninitialized;
	int err;

	err = skprf_start(&stream, hash, mode, shares, n_shares) ?:
	      skprf_stream_save(&stream, state);
	skprf_stream_wipe(&stream);
	return err;
}
SKPRF_EXPORT_TO_DEVICE(skprf_save_key);

/* @desc began with skprf_hash_restore(), and is wiped.  @out may be @tail. */
int skprf_finish_desc(struct shash_desc *desc, enum skprf_mode mode,
		      const u8 *tail, unsigned int tail_len, u8 *out)
{
	unsigned int out_len = crypto_shash_digestsize(desc->tfm);
	struct skprf_outer_input input __uninitialized;
	int err;

	if (mode == SKPRF_MODE_RAW) {
		err = skprf_hash_finup(desc, tail, tail_len, out);
	} else {
		err = skprf_hash_finup(desc, tail, tail_len, input.inner) ?:
		      outer_hash(desc, &input, SKPRF_DOMAIN_OUTPUT, out_len, 0,
				 out);
		memzero_explicit(&input, sizeof(input));
	}
	skprf_hash_wipe_finished(desc);
	return err;
}

/* Concat's output, from the state of skprf_save_key().  @out may be @context. */
int skprf_derive_saved(struct crypto_shash *hash, const void *state,
		       const u8 *context, unsigned int len, u8 *out)
{
	SHASH_DESC_ON_STACK(desc, hash);
	int err;

	desc->tfm = hash;
	err = skprf_hash_restore(desc, state);
	if (!err)
		return skprf_finish_desc(desc, SKPRF_MODE_CONCAT, context, len,
					 out);
	shash_desc_zero(desc);
	return err;
}
SKPRF_EXPORT_TO_DEVICE(skprf_derive_saved);
