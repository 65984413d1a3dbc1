// SPDX-License-Identifier: MIT
/* The names and sizes of the device's hashes. */
#include <strings.h>

#include "internal.h"

static const struct {
	const char *name;
	size_t digest_size;
} hashes[] = {
	[SKPRF_HASH_SHA224] = { "sha224", 28 },
	[SKPRF_HASH_SHA256] = { "sha256", 32 },
	[SKPRF_HASH_SHA384] = { "sha384", 48 },
	[SKPRF_HASH_SHA512] = { "sha512", 64 },
	[SKPRF_HASH_SHA3_256] = { "sha3-256", 32 },
	[SKPRF_HASH_SHA3_384] = { "sha3-384", 48 },
	[SKPRF_HASH_SHA3_512] = { "sha3-512", 64 },
	[SKPRF_HASH_BLAKE2B_256] = { "blake2b-256", 32 },
	[SKPRF_HASH_BLAKE2B_512] = { "blake2b-512", 64 },
};

int skprf_hash_by_name(const char *name)
{
	for (size_t hash = 1; hash < ARRAY_SIZE(hashes); hash++)
		if (!strcasecmp(name, hashes[hash].name))
			return hash;
	return -ENOENT;
}

const char *skprf_hash_name(unsigned int hash)
{
	return hash < ARRAY_SIZE(hashes) ? hashes[hash].name : NULL;
}

size_t skprf_digest_size(unsigned int hash)
{
	return hash < ARRAY_SIZE(hashes) ? hashes[hash].digest_size : 0;
}

int __skprf_explain_hash(unsigned int hash, int err, struct skprf_error *error)
{
	const char *name = skprf_hash_name(hash);

	if (err == -EINVAL && !name)
		return __skprf_fail(error, err, "there is no hash with the id %u", hash);
	if (err == -ENOENT && name)
		return __skprf_fail(error, err, "this kernel lacks the hash %s", name);
	return 0;
}
