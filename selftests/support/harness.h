/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's harness, with skips and with time enough for KASAN on a busy emulator. */
#ifndef SELFTESTS_HARNESS_H
#define SELFTESTS_HARNESS_H

#include <assert.h>

#include "kselftest_harness.h"
#include "needs.h"

#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 600

/* At file level: skips the whole program on a machine that lacks any of @words. */
#define NEEDS(words) \
	static const char program_needs[] = words; \
	static void __attribute__((constructor)) skip_if_lacking(void) \
	{ \
		const char *reason = lacks(program_needs); \
		if (reason) \
			ksft_exit_skip("%s\n", reason); \
	} \
	static_assert(sizeof(program_needs) > 1, "NEEDS() names something")

/* In a test: skips that test alone. */
#define SKIP_WITHOUT(words) \
	do { \
		const char *reason = lacks(words); \
		if (reason) \
			SKIP(return, "%s", reason); \
	} while (0)

#endif /* SELFTESTS_HARNESS_H */
