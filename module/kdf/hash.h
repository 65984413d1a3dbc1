/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The crypto_shash_*() calls, less their overhead where it can be had for free.
 *
 * If a transform's driver is the wrapper around the SHA-256 library, these call
 * the library themselves, and keep its context where the driver would keep its
 * own.  Any other driver does its work as usual.  So a descriptor or a saved
 * state that these have touched must never go to the crypto API directly.
 */
#ifndef _SKPRF_HASH_H
#define _SKPRF_HASH_H

#include <crypto/hash.h>
#include <crypto/sha2.h>
#include <linux/string.h>

#include "../compat.h"

static __always_inline bool skprf_uses_library(struct crypto_shash *hash)
{
	return SKPRF_FAST_SHA256_LIBRARY &&
	       !__builtin_memcmp(crypto_shash_driver_name(hash), "sha256-lib",
				 sizeof("sha256-lib"));
}

static __always_inline int skprf_hash_init(struct shash_desc *desc)
{
	if (!skprf_uses_library(desc->tfm))
		return crypto_shash_init(desc);
	sha256_init(shash_desc_ctx(desc));
	return 0;
}

static __always_inline int skprf_hash_update(struct shash_desc *desc,
					     const u8 *data, unsigned int len)
{
	if (!skprf_uses_library(desc->tfm))
		return crypto_shash_update(desc, data, len);
	sha256_update(shash_desc_ctx(desc), data, len);
	return 0;
}

static __always_inline int skprf_hash_finup(struct shash_desc *desc,
					    const u8 *data, unsigned int len,
					    u8 *out)
{
	if (!skprf_uses_library(desc->tfm))
		return crypto_shash_finup(desc, data, len, out);
	sha256_update(shash_desc_ctx(desc), data, len);
	sha256_final(shash_desc_ctx(desc), out);
	return 0;
}

static __always_inline int skprf_hash_digest(struct shash_desc *desc,
					     const u8 *data, unsigned int len,
					     u8 *out)
{
	if (!skprf_uses_library(desc->tfm))
		return crypto_shash_digest(desc, data, len, out);
	sha256(data, len, out);
	return 0;
}

/* A state has crypto_shash_statesize() bytes. */
int skprf_hash_save(struct shash_desc *desc, void *state);

static __always_inline int skprf_hash_restore(struct shash_desc *desc,
					      const void *state)
{
	if (!skprf_uses_library(desc->tfm))
		return crypto_shash_import(desc, state);
	memcpy(shash_desc_ctx(desc), state, SKPRF_SHA256_CTX_SIZE);
	return 0;
}

/* After the last call: older kernels leave it to the hash, and not all do it. */
static __always_inline void skprf_hash_wipe_finished(struct shash_desc *desc)
{
	if (!skprf_uses_library(desc->tfm))
		memzero_explicit(shash_desc_ctx(desc),
				 crypto_shash_descsize(desc->tfm));
}

#endif /* _SKPRF_HASH_H */
