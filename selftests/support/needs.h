/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SELFTESTS_NEEDS_H
#define SELFTESTS_NEEDS_H

/* Why a test that needs @words, as lacks.sh knows them, cannot run; or NULL */
const char *lacks(const char *words);

#endif /* SELFTESTS_NEEDS_H */
