// SPDX-License-Identifier: GPL-2.0
/* HMAC(K, m) = H((K ^ opad) || H((K ^ ipad) || m)) */

#include <crypto/hmac.h>
#include <linux/kernel.h>

#include "hmac.h"

static_assert(MAX_ALGAPI_BLOCKSIZE <= SKPRF_GATHER_SIZE);

enum hmac_pad { INNER_PAD, OUTER_PAD };

/* The key is the pieces joined.  A digest must fit in the hash's block. */
void skprf_hmac_set_key(struct skprf_stream *stream, struct skprf_hmac_key *key,
			const struct kvec *pieces, unsigned int count)
{
	u8 *block = (u8 *)key->block;
	size_t len = 0;
	unsigned int i;

	key->saved = false;
	memset(key->block, 0, sizeof(key->block));

	for (i = 0; i < count; i++)
		len += pieces[i].iov_len;
	if (len > crypto_shash_blocksize(skprf_stream_desc(stream)->tfm)) {
		skprf_stream_writev(stream, pieces, count);
		skprf_stream_digest(stream, NULL, 0, block);
		return;
	}

	for (i = 0; len && i < count; block += pieces[i++].iov_len)
		memcpy(block, pieces[i].iov_base, pieces[i].iov_len);
}

static __always_inline void start_with_pad(struct skprf_stream *stream,
					   const struct skprf_hmac_key *key,
					   enum hmac_pad pad)
{
	size_t size = crypto_shash_blocksize(skprf_stream_desc(stream)->tfm), i;
	unsigned long mask = pad == INNER_PAD ? REPEAT_BYTE(HMAC_IPAD_VALUE) :
						REPEAT_BYTE(HMAC_OPAD_VALUE);
	unsigned long *words;

	if (key->saved) {
		skprf_stream_restore(stream, key->states[pad]);
		return;
	}

	/* The stream is empty, so its room is aligned and has words to spare. */
	words = skprf_stream_reserve(stream, size);
	for (i = 0; i < DIV_ROUND_UP(size, sizeof(long)); i++)
		words[i] = key->block[i] ^ mask;
}

/*
 * For a key that serves several messages, hash its pads once.  A single message
 * is cheaper without: the pad goes into the hash in the same call as the rest.
 */
void skprf_hmac_save_pads(struct skprf_stream *stream,
			  struct skprf_hmac_key *key)
{
	enum hmac_pad pad;

	if (crypto_shash_statesize(skprf_stream_desc(stream)->tfm) >
	    SKPRF_HMAC_STATE_SIZE)
		return;

	for (pad = INNER_PAD; pad <= OUTER_PAD; pad++) {
		start_with_pad(stream, key, pad);
		skprf_stream_save(stream, key->states[pad]);
	}
	key->saved = true;
}

void skprf_hmac_start(struct skprf_stream *stream,
		      const struct skprf_hmac_key *key)
{
	start_with_pad(stream, key, INNER_PAD);
}

int skprf_hmac_finish(struct skprf_stream *stream,
		      const struct skprf_hmac_key *key, u8 *out)
{
	size_t size = crypto_shash_digestsize(skprf_stream_desc(stream)->tfm);

	skprf_stream_digest(stream, NULL, 0, out);
	start_with_pad(stream, key, OUTER_PAD);
	return skprf_stream_digest(stream, out, size, out);
}
