// SPDX-License-Identifier: GPL-2.0
/* Saving a hash's state, and leaving no other copy of it. */

#include "hash.h"

/*
 * Overwrite the frames of the function that the caller has just called.  KASAN
 * would put a red zone, which is never written, where they were.
 */
static noinline __no_sanitize_address void wipe_stack_below(void)
{
	u8 frames[768] __uninitialized;

	memzero_explicit(frames, sizeof(frames));
}

/* All of @state is overwritten, so nothing stays of an earlier one. */
int skprf_hash_save(struct shash_desc *desc, void *state)
{
	int err;

	if (skprf_uses_library(desc->tfm)) {
		memcpy(state, shash_desc_ctx(desc), SKPRF_SHA256_CTX_SIZE);
		return 0;
	}

	/* Without an export of the driver's own, this is a plain copy. */
	if (!crypto_shash_alg(desc->tfm)->export)
		return crypto_shash_export(desc, state);

	/*
	 * A driver need not fill the state.  It may also stage it on the stack
	 * and leave it there, with the input's last bytes, as SHA-2 does in 7.3.
	 */
	memzero_explicit(state, crypto_shash_statesize(desc->tfm));
	err = crypto_shash_export(desc, state);
	wipe_stack_below();
	return err;
}
