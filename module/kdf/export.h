/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_EXPORT_H
#define _SKPRF_EXPORT_H

#include <linux/export.h>

/* For the device alone, and only where it is a module and the rest is built in. */
#if IS_BUILTIN(CONFIG_CRYPTO_SKPRF) && IS_MODULE(CONFIG_CRYPTO_SKPRF_DEVICE)
#define SKPRF_EXPORT_TO_DEVICE(symbol)	EXPORT_SYMBOL_GPL(symbol)
#else
#define SKPRF_EXPORT_TO_DEVICE(symbol)
#endif

#endif /* _SKPRF_EXPORT_H */
