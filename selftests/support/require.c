// SPDX-License-Identifier: GPL-2.0
/* Assertions that work without the harness's metadata. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "support.h"

void require_failed(const char *file, int line, const char *text)
{
	fprintf(stderr, "# %s:%d: required %s (errno %d)\n", file, line, text, errno);
	abort();
}

void require_equal(const char *file, int line, const char *text,
		   long long expected, long long seen)
{
	if (seen == expected)
		return;
	fprintf(stderr, "# %s:%d: %s is %lld, not %lld\n", file, line, text, seen, expected);
	abort();
}
