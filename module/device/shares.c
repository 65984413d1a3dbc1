// SPDX-License-Identifier: GPL-2.0
/* Bring a caller's shares, from its memory or its keys, into a hash. */

#include <linux/kernel.h>
#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "../compat.h"
#include "../kdf/prf.h"
#include "../keys/keyring.h"
#include "shares.h"

/* The shares of the standard hybrids fit, and so need no allocation. */
#define SKPRF_STACK_SHARES_SIZE	256

static int check_spec(const struct skprf_share_spec *spec, enum skprf_mode mode)
{
	if (!spec->key)
		return skprf_share_len_ok(spec->len) ? 0 : -EINVAL;
	if (spec->key < 0 || spec->data || spec->len)
		return -EINVAL;
	/*
	 * Raw has no domain tag, so it could compute the inner hash of a sealed
	 * output.  Xor's refusal of equal shares would confirm guesses.
	 */
	return mode == SKPRF_MODE_CONCAT ? 0 : -EPERM;
}

int skprf_read_share_table(struct skprf_share_table *table,
			   enum skprf_mode mode, const void __user *specs,
			   unsigned int n_shares)
{
	unsigned int i;
	int err;

	if (!skprf_share_count_ok(n_shares))
		return -EINVAL;
	if (copy_from_user(table->specs, specs,
			   n_shares * sizeof(table->specs[0])))
		return -EFAULT;

	table->mode = mode;
	table->n_shares = n_shares;
	table->room = 0;
	for (i = 0; i < n_shares; i++) {
		err = check_spec(&table->specs[i], mode);
		if (err)
			return err;
		table->room += table->specs[i].len ?: SKPRF_MAX_SHARE_SIZE;
	}
	return 0;
}

/* Copy one share to @share, and return its length. */
static int fetch_share(const struct skprf_share_spec *spec, u8 *share)
{
	if (spec->key)
		return skprf_read_key(spec->key, share);
	if (copy_from_user(share, u64_to_user_ptr(spec->data), spec->len))
		return -EFAULT;
	return spec->len;
}

static int fetch_and_start(struct shash_desc *desc,
			   const struct skprf_share_table *table, u8 *room)
{
	struct kvec shares[SKPRF_MAX_SHARES] __uninitialized;
	unsigned int i;

	for (i = 0; i < table->n_shares; i++) {
		int len = fetch_share(&table->specs[i], room);

		if (len < 0)
			return len;
		shares[i].iov_base = room;
		shares[i].iov_len = len;
		room += len;
	}
	return skprf_start(desc, table->mode, shares, table->n_shares);
}

/* As skprf_start().  No copy of a share outlives the call, but in @desc. */
int skprf_start_from_table(struct shash_desc *desc,
			   const struct skprf_share_table *table)
{
	u8 on_stack[SKPRF_STACK_SHARES_SIZE] __uninitialized;
	u8 *room = on_stack;
	int err;

	if (table->room > sizeof(on_stack)) {
		room = kvmalloc(table->room, GFP_KERNEL_ACCOUNT);
		if (!room)
			return -ENOMEM;
	}

	err = fetch_and_start(desc, table, room);

	memzero_explicit(room, table->room);
	if (room != on_stack)
		kvfree(room);
	return err;
}

/* Hash the shares into @state, for skprf_derive_saved(). */
int skprf_save_shares(struct crypto_shash *hash,
		      const struct skprf_share_table *table, void *state)
{
	SHASH_DESC_ON_STACK(desc, hash);
	int err;

	desc->tfm = hash;
	err = skprf_start_from_table(desc, table) ?:
	      crypto_shash_export(desc, state);
	shash_desc_zero(desc);
	return err;
}
