/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_SELFTEST_H
#define _SKPRF_SELFTEST_H

int skprf_selftest(void);

#endif /* _SKPRF_SELFTEST_H */
