// SPDX-License-Identifier: MIT
/* Finding the base64 in a file: inside a PEM block, and not a label or hex. */
#include <string.h>

#include "text.h"

#define PEM_END "-----END "

/* Returns where @marker next starts, or @end.  A marker is spelt in base64 digits too. */
static size_t find_marker(const struct buffer *text, size_t from, size_t end, const char *marker)
{
	size_t len = strlen(marker);

	for (size_t at = from; at + len <= end; at++) {
		uint32_t match = ~0U;

		for (size_t i = 0; i < len; i++)
			match &= is_char(text->data[at + i], marker[i]);
		if (match)
			return at;
	}
	return end;
}

static size_t end_of_line(const struct buffer *text, size_t at)
{
	while (at < text->len && !is_newline(text->data[at]))
		at++;
	return at;
}

bool is_public_pem(const struct buffer *text)
{
	static const char * const words[] = {
		"PUBLIC", "CERTIFICATE", "CRL", "PARAMETERS", "PKCS7", "SIGNATURE",
	};
	size_t begin = find_marker(text, 0, text->len, PEM_BEGIN), end = end_of_line(text, begin);

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		if (find_marker(text, begin, end, words[i]) < end)
			return true;
	return false;
}

/* Blanks all but the body of a PEM block, keeping the lines for their numbers. */
static bool strip_pem(struct buffer *text, struct problem *problem)
{
	size_t body = find_marker(text, 0, text->len, PEM_BEGIN), end;

	if (body == text->len)
		return true;
	if (find_marker(text, body + 1, text->len, PEM_BEGIN) < text->len)
		return refuse(problem, "more than one PEM block", 0);
	body = end_of_line(text, body);
	end = find_marker(text, body, text->len, PEM_END);
	if (end == text->len)
		return refuse(problem, "a PEM block without its END line", 0);
	for (size_t at = 0; at < body; at++)
		if (text->data[at] != '\n')
			text->data[at] = ' ';
	text->len = end;
	return true;
}

/* Counts the base64 digits at *@at, and moves past them and the space around them. */
static size_t skip_word(const struct buffer *text, size_t *at)
{
	size_t width = 0;

	while (*at < text->len && (is_blank(text->data[*at]) | is_newline(text->data[*at])))
		++*at;
	for (; *at < text->len && is_base64_digit(text->data[*at]); ++*at)
		width++;
	while (*at < text->len && is_blank(text->data[*at]))
		++*at;
	return width;
}

/* Any word is spelt in base64 digits, but data never starts with a narrower group. */
static bool starts_with_label(const struct buffer *text)
{
	size_t at = 0, first = skip_word(text, &at);

	return at < text->len && is_base64_digit(text->data[at]) && first < skip_word(text, &at);
}

bool decode_base64_file(struct buffer *text, struct problem *problem)
{
	if (is_hex_rather_than_base64(bytes_of(text)))
		return refuse(problem, "hex, which as base64 gives other bytes; use hexfile:", 0);
	if (!strip_pem(text, problem))
		return false;
	if (starts_with_label(text))
		return refuse(problem, "a first word that may be a label; give the base64 alone", 0);
	return decode_base64(text, problem);
}
