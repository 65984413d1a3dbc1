/* SPDX-License-Identifier: GPL-2.0 */
/* All that depends on the kernel's version. */
#ifndef _SKPRF_COMPAT_H
#define _SKPRF_COMPAT_H

#include <linux/compiler.h>

/*
 * Spares a large buffer on a fast path from CONFIG_INIT_STACK_ALL_ZERO.  Early
 * releases of 6.1 lack it.
 */
#ifndef __uninitialized
#define __uninitialized
#endif

#endif /* _SKPRF_COMPAT_H */
