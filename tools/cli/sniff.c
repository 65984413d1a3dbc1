// SPDX-License-Identifier: MIT
/*
 * Telling whether a "binary" share is really text.  Here every byte may be
 * secret, separators too, so only the verdict is ever branched on.  Fewer than
 * one in 10^9 random 16-byte shares are mistaken for text, and fewer than one in
 * 10^18 of 32 bytes.
 */
#include <string.h>

#include "text.h"

struct verdict {
	uint32_t hex, base64, pem;
};

/* The mask of a match of @wanted at byte @at. */
static uint32_t has_at(struct skprf_bytes bytes, size_t at, enum encoding encoding,
		       const char *wanted)
{
	const uint8_t *data = bytes.data;
	uint32_t match = ~0U;

	if (at + strlen(wanted) * unit_size(encoding) > bytes.len)
		return 0;
	for (; *wanted; wanted++, at += unit_size(encoding))
		match &= is_char(unit_at(data + at, encoding), (uint8_t)*wanted);
	return match;
}

/* The mask of byte @at starting, or being in, a byte-order mark or a no-break space. */
static uint32_t is_invisible(struct skprf_bytes bytes, size_t at, enum encoding encoding)
{
	uint32_t c = unit_at((const uint8_t *)bytes.data + at, encoding), mask = 0;

	if (encoding != UTF8)
		return is_char(c, 0xfeff) | is_char(c, 0xa0);
	for (size_t back = 0; back < 3 && back <= at; back++)
		mask |= has_at(bytes, at - back, UTF8, "\xef\xbb\xbf");
	for (size_t back = 0; back < 2 && back <= at; back++)
		mask |= has_at(bytes, at - back, UTF8, "\xc2\xa0");
	return mask;
}

static void sniff_as(struct skprf_bytes bytes, enum encoding encoding, struct verdict *verdict)
{
	uint32_t hex = ~0U, base64 = ~0U, any_hex = 0, any_base64 = 0;
	uint32_t previous = 0, in_word = 0, after_word = 0;

	for (size_t at = 0; at + unit_size(encoding) <= bytes.len; at += unit_size(encoding)) {
		uint32_t c = unit_at((const uint8_t *)bytes.data + at, encoding);
		uint32_t space = is_blank(c) | is_newline(c) | is_invisible(bytes, at, encoding);
		uint32_t digit = is_base64_digit(c);

		hex &= is_hex_digit(c) | is_hex_punctuation(c) | space |
		       (is_char(previous, '0') & is_char(c | 0x20, 'x'));
		any_hex |= is_hex_digit(c);

		/* Several words on a line are a passphrase rather than base64. */
		base64 &= (digit & ~after_word) | is_char(c, '=') | space;
		any_base64 |= digit;
		after_word = (after_word | (in_word & is_blank(c))) & ~is_newline(c);
		in_word = digit;

		verdict->pem |= has_at(bytes, at, encoding, PEM_BEGIN);
		previous = c;
	}
	verdict->hex |= hex & any_hex;
	verdict->base64 |= base64 & any_base64;
}

enum look sniff(struct skprf_bytes bytes)
{
	struct verdict verdict = {};

	for (enum encoding encoding = 0; encoding < N_ENCODINGS; encoding++)
		sniff_as(bytes, encoding, &verdict);
	if (verdict.pem)
		return LOOKS_PEM;
	if (verdict.hex)
		return LOOKS_HEX;
	return verdict.base64 ? LOOKS_BASE64 : LOOKS_BINARY;
}
