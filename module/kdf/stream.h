/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A message on its way into a hash.
 *
 * Where the CPU has instructions for the hash, a call into it costs about as
 * much as a block, mostly to claim the vector registers.  Our messages are many
 * short pieces, so a stream gathers them, and most take a single call.
 *
 * Writes cannot fail.  A stream remembers the driver's first error, calls the
 * driver no more, and returns the error at the end.  It holds secrets until its
 * owner calls skprf_stream_wipe().
 */
#ifndef _SKPRF_STREAM_H
#define _SKPRF_STREAM_H

#include <linux/uio.h>

#include "hash.h"

#define SKPRF_GATHER_SIZE	256

struct skprf_stream {
	int err;
	bool started;		/* the descriptor has a part of the message */
	size_t len;		/* of what is gathered */
	u8 gathered[SKPRF_GATHER_SIZE] __aligned(sizeof(long));
	u8 desc[sizeof(struct shash_desc) + HASH_MAX_DESCSIZE]
		__aligned(__alignof__(struct shash_desc));
};

static inline struct shash_desc *skprf_stream_desc(struct skprf_stream *stream)
{
	return (struct shash_desc *)stream->desc;
}

static inline void skprf_stream_init(struct skprf_stream *stream,
				     struct crypto_shash *hash)
{
	stream->err = 0;
	stream->started = false;
	stream->len = 0;
	skprf_stream_desc(stream)->tfm = hash;
}

static inline void skprf_stream_wipe(struct skprf_stream *stream)
{
	memzero_explicit(stream, sizeof(*stream));
}

static inline bool skprf_stream_has_room(const struct skprf_stream *stream,
					 size_t len)
{
	return len <= SKPRF_GATHER_SIZE - stream->len;
}

void skprf_stream_flush(struct skprf_stream *stream);
void skprf_stream_write_long(struct skprf_stream *stream, const u8 *data,
			     size_t len);

/* Room for the next @len bytes, at most SKPRF_GATHER_SIZE, to fill at once. */
static inline void *skprf_stream_reserve(struct skprf_stream *stream,
					 size_t len)
{
	u8 *room;

	if (unlikely(!skprf_stream_has_room(stream, len)))
		skprf_stream_flush(stream);
	room = stream->gathered + stream->len;
	stream->len += len;
	return room;
}

/* @len is at most INT_MAX. */
static __always_inline void skprf_stream_write(struct skprf_stream *stream,
					       const void *data, size_t len)
{
	if (likely(skprf_stream_has_room(stream, len)))
		memcpy(skprf_stream_reserve(stream, len), data, len);
	else
		skprf_stream_write_long(stream, data, len);
}

static __always_inline void skprf_stream_writev(struct skprf_stream *stream,
						const struct kvec *pieces,
						unsigned int count)
{
	for (; count; count--, pieces++)
		skprf_stream_write(stream, pieces->iov_base, pieces->iov_len);
}

/* Both end the message, and leave the stream ready for another. */
int skprf_stream_digest(struct skprf_stream *stream, const u8 *tail,
			size_t tail_len, u8 *out);
int skprf_stream_save(struct skprf_stream *stream, void *state);

/* Begin a message with what skprf_stream_save() saved. */
static inline void skprf_stream_restore(struct skprf_stream *stream,
					const void *state)
{
	if (!stream->err)
		stream->err = skprf_hash_restore(skprf_stream_desc(stream),
						 state);
	stream->started = true;
}

#endif /* _SKPRF_STREAM_H */
