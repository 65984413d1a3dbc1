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
 * owner wipes it.
 */
#ifndef _SKPRF_STREAM_H
#define _SKPRF_STREAM_H

#include <linux/uio.h>

#include "hash.h"

#define SKPRF_GATHER_SIZE	192

struct skprf_stream {
	int err;
	bool started;		/* the descriptor has a part of the message */
	bool library;		/* as in struct skprf_hasher */
	size_t len;		/* of what is gathered */

	struct_group(secrets,
		     u8 gathered[SKPRF_GATHER_SIZE] __aligned(sizeof(long));
		     u8 desc[sizeof(struct shash_desc) + HASH_MAX_DESCSIZE]
			__aligned(__alignof__(struct shash_desc));
	);
};

static inline struct shash_desc *skprf_stream_desc(struct skprf_stream *stream)
{
	return (struct shash_desc *)stream->desc;
}

static __always_inline struct skprf_hasher
skprf_stream_hasher(struct skprf_stream *stream)
{
	return (struct skprf_hasher){
		.desc = skprf_stream_desc(stream),
		.library = SKPRF_FAST_SHA256_LIBRARY && stream->library,
	};
}

static __always_inline void skprf_stream_init(struct skprf_stream *stream,
					      struct crypto_shash *hash)
{
	skprf_stream_desc(stream)->tfm = hash;
	stream->library = skprf_hasher(skprf_stream_desc(stream)).library;
	stream->err = 0;
	stream->started = false;
	stream->len = 0;
}

/* Constant sizes make for faster code, so there are two to choose from. */
static __always_inline void skprf_stream_wipe(struct skprf_stream *stream)
{
	struct shash_desc *desc = skprf_stream_desc(stream);

	if (crypto_shash_descsize(desc->tfm) <= SKPRF_SHA256_CTX_SIZE)
		memzero_explicit(&stream->secrets,
				 offsetof(typeof(stream->secrets), desc) +
				 sizeof(*desc) + SKPRF_SHA256_CTX_SIZE);
	else
		memzero_explicit(&stream->secrets, sizeof(stream->secrets));
}

/* After a digest, the library has wiped its context itself. */
static __always_inline void
skprf_stream_wipe_finished(struct skprf_stream *stream)
{
	if (skprf_stream_hasher(stream).library)
		memzero_explicit(stream->gathered, sizeof(stream->gathered));
	else
		skprf_stream_wipe(stream);
}

static inline bool skprf_stream_has_room(const struct skprf_stream *stream,
					 size_t len)
{
	return len <= SKPRF_GATHER_SIZE - stream->len;
}

void skprf_stream_flush(struct skprf_stream *stream);
void skprf_stream_write_long(struct skprf_stream *stream, const u8 *data,
			     size_t len);
int skprf_stream_digest_long(struct skprf_stream *stream, const u8 *tail,
			     size_t tail_len, u8 *out);

struct skprf_16_bytes {
	u8 bytes[16];
};

/*
 * For a share or a label, getting memcpy() going costs more than the copy.  The
 * last step may overlap the one before it.
 */
static __always_inline void skprf_copy_short(void *to, const void *from,
					     size_t len)
{
	size_t done, last = len - sizeof(struct skprf_16_bytes);

	if (!IS_ENABLED(CONFIG_HAVE_EFFICIENT_UNALIGNED_ACCESS) ||
	    len < sizeof(struct skprf_16_bytes)) {
		if (len)
			memcpy(to, from, len);
		return;
	}
	for (done = 0; done < last; done += sizeof(struct skprf_16_bytes))
		*(struct skprf_16_bytes *)(to + done) =
			*(const struct skprf_16_bytes *)(from + done);
	*(struct skprf_16_bytes *)(to + last) =
		*(const struct skprf_16_bytes *)(from + last);
}

/* Room for the next @len bytes, at most SKPRF_GATHER_SIZE, to fill at once. */
static __always_inline void *skprf_stream_reserve(struct skprf_stream *stream,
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
		skprf_copy_short(skprf_stream_reserve(stream, len), data, len);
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

/*
 * End the message with @tail, which may be empty, and leave the stream ready for
 * another.  @out may overlap @tail or the stream's own buffer.
 */
static __always_inline int skprf_stream_digest(struct skprf_stream *stream,
					       const u8 *tail, size_t tail_len,
					       u8 *out)
{
	size_t len = stream->len;

	if (unlikely(stream->started || stream->err ||
		     !skprf_stream_has_room(stream, tail_len)))
		return skprf_stream_digest_long(stream, tail, tail_len, out);

	stream->len = 0;
	skprf_copy_short(stream->gathered + len, tail, tail_len);
	stream->err = skprf_hash_digest(skprf_stream_hasher(stream),
					stream->gathered, len + tail_len, out);
	return stream->err;
}

/* Likewise, but keep the hash's state. */
int skprf_stream_save(struct skprf_stream *stream, void *state);

/* Begin a message with what skprf_stream_save() saved. */
static inline void skprf_stream_restore(struct skprf_stream *stream,
					const void *state)
{
	if (!stream->err)
		stream->err = skprf_hash_restore(skprf_stream_hasher(stream),
						 state);
	stream->started = true;
}

#endif /* _SKPRF_STREAM_H */
