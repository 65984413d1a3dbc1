/* SPDX-License-Identifier: GPL-2.0 */
/*
 * HMAC (RFC 2104) on a stream.  The kernel's hmac template keeps its key in a
 * transform, which would take an allocation for each derivation.
 */
#ifndef _SKPRF_HMAC_H
#define _SKPRF_HMAC_H

#include <crypto/algapi.h>

#include "stream.h"

/* Enough for SHA-2 and BLAKE2b.  Two of the largest would strain the stack. */
#define SKPRF_HMAC_STATE_SIZE	240

/**
 * struct skprf_hmac_key - a key, ready for use
 * @block: the key or its digest, padded with zeros
 * @saved: whether @states are in use
 * @states: the hash after the inner pad, and after the outer
 */
struct skprf_hmac_key {
	unsigned long block[MAX_ALGAPI_BLOCKSIZE / sizeof(long)];
	bool saved;
	u8 states[2][SKPRF_HMAC_STATE_SIZE] __aligned(__alignof__(u64));
};

/* All take a stream between two messages, and leave their errors in it. */
void skprf_hmac_set_key(struct skprf_stream *stream, struct skprf_hmac_key *key,
			const struct kvec *pieces, unsigned int count);
void skprf_hmac_save_pads(struct skprf_stream *stream,
			  struct skprf_hmac_key *key);
void skprf_hmac_start(struct skprf_stream *stream,
		      const struct skprf_hmac_key *key);

/* Ends the message that was written to the stream.  @out takes a digest. */
int skprf_hmac_finish(struct skprf_stream *stream,
		      const struct skprf_hmac_key *key, u8 *out);

static inline void skprf_hmac_wipe_key(struct skprf_hmac_key *key)
{
	memzero_explicit(key->block, sizeof(key->block));
	if (key->saved)
		memzero_explicit(key->states, sizeof(key->states));
}

#endif /* _SKPRF_HMAC_H */
