// SPDX-License-Identifier: GPL-2.0
/* Hex, as the model writes it. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "support.h"

static int digit_value(unsigned char digit)
{
	REQUIRE(isxdigit(digit));
	return isdigit(digit) ? digit - '0' : tolower(digit) - 'a' + 10;
}

size_t hex_decode(const char *hex, void *out, size_t size)
{
	__u8 *bytes = out;
	size_t len = 0;

	if (!strcmp(hex, "-"))
		return 0;
	for (; *hex; hex += 2) {
		REQUIRE(len < size);
		bytes[len++] = digit_value(hex[0]) << 4 | digit_value(hex[1]);
	}
	return len;
}

int hex_read(FILE *file, void *out, size_t size)
{
	char *word;
	int len;

	REQUIRE(file);
	if (fscanf(file, "%ms", &word) != 1)
		return -1;
	len = hex_decode(word, out, size);
	free(word);
	return len;
}
