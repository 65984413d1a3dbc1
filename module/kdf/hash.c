// SPDX-License-Identifier: GPL-2.0
/* Wiping what a hash's driver leaves on the stack. */

#include "export.h"
#include "hash.h"

/* Two frames of this size reach deep enough, and neither draws a warning. */
#define SKPRF_WIPED_FRAME_SIZE	768

/* KASAN would put red zones, which are never written, where the secrets are. */
static noinline __no_sanitize_address void wipe_deeper(void)
{
	u8 frame[SKPRF_WIPED_FRAME_SIZE] __uninitialized;

	memzero_explicit(frame, sizeof(frame));
}

/* Overwrite the frames of the function that the caller has just called. */
noinline __no_sanitize_address void skprf_wipe_stack_below(void)
{
	u8 frame[SKPRF_WIPED_FRAME_SIZE] __uninitialized;

	wipe_deeper();
	memzero_explicit(frame, sizeof(frame));
}
EXPORT_SYMBOL_IF_SKPRF_SPLIT(skprf_wipe_stack_below);

/*
 * A driver need not fill the state.  It may also stage it on the stack and leave
 * it there, with the input's last bytes, as SHA-2 does in Linux 7.3.
 */
int skprf_export_and_wipe(struct shash_desc *desc, void *state)
{
	int err;

	memzero_explicit(state, crypto_shash_statesize(desc->tfm));
	err = crypto_shash_export(desc, state);
	skprf_wipe_stack_below();
	return err;
}
