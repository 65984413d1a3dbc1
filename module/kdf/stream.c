// SPDX-License-Identifier: GPL-2.0
/* What a stream does when it has gathered enough. */

#include "export.h"
#include "stream.h"

static_assert(SKPRF_GATHER_SIZE % SHA256_BLOCK_SIZE == 0);

/* Hand the descriptor all that is gathered. */
void skprf_stream_flush(struct skprf_stream *stream)
{
	struct shash_desc *desc = skprf_stream_desc(stream);

	if (!stream->err && !stream->started)
		stream->err = skprf_hash_init(desc);
	if (!stream->err && stream->len)
		stream->err = skprf_hash_update(desc, stream->gathered,
						stream->len);
	stream->started = true;
	stream->len = 0;
}
SKPRF_EXPORT_TO_DEVICE(skprf_stream_flush);

/*
 * Flush before a piece that does not fit, and return how much of it went along.
 * Filling the last block spares the hash a call for that block alone.
 */
static size_t flush_whole_blocks(struct skprf_stream *stream, const u8 *data)
{
	size_t fill = -stream->len % SHA256_BLOCK_SIZE;

	memcpy(skprf_stream_reserve(stream, fill), data, fill);
	skprf_stream_flush(stream);
	return fill;
}

void skprf_stream_write_long(struct skprf_stream *stream, const u8 *data,
			     size_t len)
{
	size_t done = flush_whole_blocks(stream, data);

	if (!stream->err)
		stream->err = skprf_hash_update(skprf_stream_desc(stream),
						data + done, len - done);
}
SKPRF_EXPORT_TO_DEVICE(skprf_stream_write_long);

/* @tail is the message's last piece.  It may be empty, or overlap @out. */
int skprf_stream_digest(struct skprf_stream *stream, const u8 *tail,
			size_t tail_len, u8 *out)
{
	struct shash_desc *desc = skprf_stream_desc(stream);

	if (likely(skprf_stream_has_room(stream, tail_len))) {
		if (tail_len)
			skprf_stream_write(stream, tail, tail_len);
		tail = stream->gathered;
		tail_len = stream->len;
	} else {
		size_t done = flush_whole_blocks(stream, tail);

		tail += done;
		tail_len -= done;
	}

	if (likely(!stream->err))
		stream->err = stream->started ?
			      skprf_hash_finup(desc, tail, tail_len, out) :
			      skprf_hash_digest(desc, tail, tail_len, out);
	stream->started = false;
	stream->len = 0;
	return stream->err;
}

int skprf_stream_save(struct skprf_stream *stream, void *state)
{
	skprf_stream_flush(stream);
	if (!stream->err)
		stream->err = skprf_hash_save(skprf_stream_desc(stream), state);
	stream->started = false;
	return stream->err;
}
