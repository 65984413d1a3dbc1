/* SPDX-License-Identifier: GPL-2.0 */
/* All that depends on the kernel's version. */
#ifndef _SKPRF_COMPAT_H
#define _SKPRF_COMPAT_H

#include <linux/compiler.h>
#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 1, 0)
#error "skprf needs Linux 6.1 or later"
#endif

/* Early releases of 6.1 lack it. */
#ifndef __uninitialized
#define __uninitialized
#endif

#endif /* _SKPRF_COMPAT_H */
