/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The steps of concat, xor and raw.  None of them sleeps or allocates, and the
 * shares and lengths that they get have passed the checks of limits.h.
 */
#ifndef _SKPRF_PRF_H
#define _SKPRF_PRF_H

#include "limits.h"
#include "stream.h"

/* The byte after "skprf", which keeps the uses of one hash apart. */
enum skprf_domain {
	SKPRF_DOMAIN_OUTPUT = 0,
	SKPRF_DOMAIN_CONCAT = 1,
	SKPRF_DOMAIN_XOR = 2,
	SKPRF_DOMAIN_LOGON = 3,
	SKPRF_DOMAIN_CHECK = 4,
	SKPRF_DOMAIN_FSCRYPT = 5,
	SKPRF_DOMAIN_SHARE = 6,
};

/**
 * struct skprf_output - what a derivation is to give
 * @domain: the key's destination; raw mode has no use for it
 * @len: the key's length
 * @key: room for the key; may overlap the inputs
 * @check: NULL, or in concat and xor room for a digest, whose first
 *	%SKPRF_CHECK_SIZE bytes become the check value
 */
struct skprf_output {
	enum skprf_domain domain;
	unsigned int len;
	u8 *key;
	u8 *check;
};

/*
 * One derivation: start, write the context to the stream, and finish.  If
 * skprf_start() fails the stream holds no secret, and skprf_finish() wipes it.
 * Only a caller that gives up between the two must wipe it.
 */
int skprf_start(struct skprf_stream *stream, struct crypto_shash *hash,
		enum skprf_mode mode, const struct kvec *shares,
		unsigned int n_shares);
int skprf_finish(struct skprf_stream *stream, enum skprf_mode mode,
		 const u8 *tail, size_t tail_len,
		 const struct skprf_output *output);

/* The combiner puts its length before each ciphertext. */
static inline void skprf_start_ciphertext(struct skprf_stream *stream, u32 len)
{
	__be32 prefix = cpu_to_be32(len);

	skprf_stream_write(stream, &prefix, sizeof(prefix));
}

/* Many digest-size outputs from one set of shares, which is hashed once. */
int skprf_save_key(struct crypto_shash *hash, enum skprf_mode mode,
		   const struct kvec *shares, unsigned int n_shares,
		   void *state);
int skprf_finish_desc(struct shash_desc *desc, enum skprf_mode mode,
		      const u8 *tail, unsigned int tail_len, u8 *out);
int skprf_derive_saved(struct crypto_shash *hash, const void *state,
		       const u8 *context, unsigned int len, u8 *out);

#endif /* _SKPRF_PRF_H */
