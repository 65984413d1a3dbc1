// SPDX-License-Identifier: MIT
/* Reducing text, as editors and shells save it, to ASCII. */
#include "text.h"

#define NO_BREAK_SPACE	0xa0
#define BYTE_ORDER_MARK	0xfeff
#define NOT_ASCII	0xff

uint32_t unit_at(const uint8_t *data, enum encoding encoding)
{
	if (encoding == UTF8)
		return data[0];
	return encoding == UTF16_LE ? data[0] | data[1] << 8 : data[0] << 8 | data[1];
}

/* Our texts are ASCII, so UTF-16 without a byte-order mark shows by its zeros. */
enum encoding detect_encoding(const uint8_t *data, size_t len)
{
	for (enum encoding encoding = UTF16_LE; len >= 2 && encoding <= UTF16_BE; encoding++) {
		uint32_t first = unit_at(data, encoding);

		if (is_char(first, BYTE_ORDER_MARK) | in_range(first, 1, NO_BREAK_SPACE))
			return encoding;
	}
	return UTF8;
}

/* Returns the character at *@at, and moves past it.  No digit takes a branch here. */
static uint32_t next_character(const struct buffer *text, enum encoding encoding, size_t *at)
{
	const uint8_t *data = text->data + *at;
	size_t left = text->len - *at;

	*at += unit_size(encoding);
	if (left < unit_size(encoding))
		return NOT_ASCII;
	if (encoding != UTF8)
		return unit_at(data, encoding);
	if (left >= 3 && data[0] == 0xef && data[1] == 0xbb && data[2] == 0xbf) {
		*at += 2;
		return BYTE_ORDER_MARK;
	}
	if (left >= 2 && data[0] == 0xc2 && data[1] == NO_BREAK_SPACE) {
		*at += 1;
		return NO_BREAK_SPACE;
	}
	return data[0];
}

/* Drops byte-order marks, which joined files have inside too, and makes spaces plain. */
void to_ascii(struct buffer *text, enum encoding encoding)
{
	size_t len = 0;

	for (size_t at = 0; at < text->len;) {
		uint32_t c = next_character(text, encoding, &at);

		if (c == NO_BREAK_SPACE)
			text->data[len++] = ' ';
		else if (c != BYTE_ORDER_MARK)
			text->data[len++] = c < 0x80 ? c : NOT_ASCII;
	}
	text->len = len;
}
