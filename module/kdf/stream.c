// SPDX-License-Identifier: GPL-2.0
/* What a stream does with a message that takes more than one call. */

#include "export.h"
#include "stream.h"

static_assert(SKPRF_GATHER_SIZE % SHA256_BLOCK_SIZE == 0);

static __always_inline int flush(struct skprf_stream *stream)
{
	struct skprf_hasher h = skprf_stream_hasher(stream);
	int err = stream->err;

	if (!err && !stream->started)
		err = skprf_hash_init(h);
	if (!err && stream->len)
		err = skprf_hash_update(h, stream->gathered, stream->len);
	stream->started = true;
	stream->len = 0;
	return err;
}

/* Hand the descriptor all that is gathered. */
void skprf_stream_flush(struct skprf_stream *stream)
{
	stream->err = flush(stream);
}
EXPORT_SYMBOL_IF_SKPRF_SPLIT(skprf_stream_flush);

/*
 * Flush before a piece that does not fit, and take its first bytes along: filling
 * the last block spares the hash a call for that block alone.
 */
static __always_inline int flush_whole_blocks(struct skprf_stream *stream,
					      const u8 **data, size_t *len)
{
	size_t fill = -stream->len % SHA256_BLOCK_SIZE;

	skprf_copy_short(stream->gathered + stream->len, *data, fill);
	stream->len += fill;
	*data += fill;
	*len -= fill;
	return flush(stream);
}

void skprf_stream_write_long(struct skprf_stream *stream, const u8 *data,
			     size_t len)
{
	stream->err = flush_whole_blocks(stream, &data, &len) ?:
		      skprf_hash_update(skprf_stream_hasher(stream), data, len);
}
EXPORT_SYMBOL_IF_SKPRF_SPLIT(skprf_stream_write_long);

int skprf_stream_digest_long(struct skprf_stream *stream, const u8 *tail,
			     size_t tail_len, u8 *out)
{
	int err = stream->err;

	if (skprf_stream_has_room(stream, tail_len)) {
		skprf_stream_write(stream, tail, tail_len);
		tail = stream->gathered;
		tail_len = stream->len;
	} else {
		err = flush_whole_blocks(stream, &tail, &tail_len);
	}

	stream->err = err ?: skprf_hash_finup(skprf_stream_hasher(stream), tail,
					      tail_len, out);
	stream->started = false;
	stream->len = 0;
	return stream->err;
}
EXPORT_SYMBOL_IF_SKPRF_SPLIT(skprf_stream_digest_long);

int skprf_stream_save(struct skprf_stream *stream, void *state)
{
	stream->err = flush(stream) ?:
		      skprf_hash_save(skprf_stream_hasher(stream), state);
	stream->started = false;
	return stream->err;
}
