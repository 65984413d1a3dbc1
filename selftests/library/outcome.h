/* SPDX-License-Identifier: GPL-2.0 */
/* Judging what a call of the library gave. */
#ifndef SELFTESTS_OUTCOME_H
#define SELFTESTS_OUTCOME_H

#include <skprf.h>
#include <string.h>

#include "support/support.h"

static __thread struct skprf_error error;

#define EXPECT_REFUSAL(err, words, call) do {					\
	EXPECT_EQ(-(err), call);						\
	EXPECT_NE(NULL, strstr(error.text, words)) TH_LOG("%s", error.text);	\
} while (0)

static inline bool is_hex(const void *data, size_t len, const char *hex)
{
	__u8 wanted[64];

	return hex_decode(hex, wanted, sizeof(wanted)) == len && !memcmp(data, wanted, len);
}

#endif /* SELFTESTS_OUTCOME_H */
