/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_HASHES_H
#define _SKPRF_HASHES_H

#include <crypto/hash.h>

struct crypto_shash *skprf_get_hash(u32 id);
int skprf_list_hashes(u64 *mask);
void skprf_free_hashes(void);

#endif /* _SKPRF_HASHES_H */
