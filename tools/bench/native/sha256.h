/* SPDX-License-Identifier: GPL-2.0 */
/* In place of lib/crypto/x86/sha256.h: always SHA-NI. */

void sha256_ni_transform(struct sha256_block_state *state, const u8 *data,
			 size_t nblocks);

static noinline void sha256_blocks(struct sha256_block_state *state,
				   const u8 *data, size_t nblocks)
{
	static const u32 default_mxcsr = 0x1f80;

	/* The one part of kernel_fpu_begin() that a program can run */
	asm volatile("ldmxcsr %0" : : "m" (default_mxcsr));
	sha256_ni_transform(state, data, nblocks);
}
