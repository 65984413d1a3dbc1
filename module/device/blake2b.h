/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_BLAKE2B_H
#define _SKPRF_BLAKE2B_H

#include <crypto/hash.h>

#if IS_REACHABLE(CONFIG_CRYPTO_LIB_BLAKE2B)

int skprf_register_blake2b(void);
void skprf_unregister_blake2b(void);
struct crypto_shash *skprf_library_blake2b(u32 id);

#else

static inline int skprf_register_blake2b(void)
{
	return 0;
}

static inline void skprf_unregister_blake2b(void)
{
}

static inline struct crypto_shash *skprf_library_blake2b(u32 id)
{
	return NULL;
}

#endif /* CONFIG_CRYPTO_LIB_BLAKE2B */
#endif /* _SKPRF_BLAKE2B_H */
