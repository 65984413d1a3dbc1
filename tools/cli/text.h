/* SPDX-License-Identifier: MIT */
/*
 * Secrets as text.  The code behind this header may branch on a text's layout
 * (where it has a digit, and where a separator), but neither branches nor
 * indexes on which digit it is.
 */
#ifndef SKPRF_TEXT_H
#define SKPRF_TEXT_H

#include "cli.h"

#define PEM_BEGIN "-----BEGIN "

/* These tests give a mask of all ones for true and 0 for false, for values below 2^31. */
static inline uint32_t in_range(uint32_t c, uint32_t low, uint32_t high)
{
	uint32_t mask = (((c - low) | (high - c)) >> 31) - 1;

	/* Keeps the compiler from turning the mask back into a branch. */
	__asm__("" : "+r"(mask));
	return mask;
}

static inline uint32_t is_char(uint32_t c, uint32_t wanted)
{
	return in_range(c, wanted, wanted);
}

static inline uint32_t is_newline(uint32_t c)
{
	return is_char(c, '\n') | is_char(c, '\r');
}

static inline uint32_t is_blank(uint32_t c)
{
	return is_char(c, ' ') | is_char(c, '\t');
}

static inline uint32_t is_hex_digit(uint32_t c)
{
	return in_range(c, '0', '9') | in_range(c | 0x20, 'a', 'f');
}

static inline uint32_t is_hex_punctuation(uint32_t c)
{
	return is_char(c, ':') | is_char(c, ',') | is_char(c, '-');
}

static inline uint32_t is_base64_digit(uint32_t c)
{
	return in_range(c | 0x20, 'a', 'z') | in_range(c, '0', '9') | is_char(c, '+') |
	       is_char(c, '/') | is_char(c, '-') | is_char(c, '_');
}

/* unicode.c */
enum encoding { UTF8, UTF16_LE, UTF16_BE, N_ENCODINGS };

static inline size_t unit_size(enum encoding encoding)
{
	return encoding == UTF8 ? 1 : 2;
}

uint32_t unit_at(const uint8_t *data, enum encoding encoding);
enum encoding detect_encoding(const uint8_t *data, size_t len);
void to_ascii(struct buffer *text, enum encoding encoding);

/* codec.c: the decoders work in place, and return false with the reason in @problem. */
struct problem {
	const char *what;
	size_t line;	/* 0 if it is about the whole text */
};

bool decode_hex(struct buffer *text, struct problem *problem);
bool decode_base64(struct buffer *text, struct problem *problem);
void encode_hex_line(struct buffer *line, struct skprf_bytes bytes);
void encode_base64_line(struct buffer *line, struct skprf_bytes bytes);

/* sniff.c */
enum look { LOOKS_BINARY, LOOKS_HEX, LOOKS_BASE64, LOOKS_PEM };

enum look sniff(struct skprf_bytes bytes);

#endif /* SKPRF_TEXT_H */
