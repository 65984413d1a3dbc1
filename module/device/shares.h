/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_SHARES_H
#define _SKPRF_SHARES_H

#include <crypto/hash.h>
#include <linux/skprf.h>

/* Where a caller's shares are: checked, but not yet fetched. */
struct skprf_share_table {
	enum skprf_mode mode;
	unsigned int n_shares;
	size_t room;			/* enough for all of them */
	struct skprf_share_spec specs[SKPRF_MAX_SHARES];
};

int skprf_read_share_table(struct skprf_share_table *table,
			   enum skprf_mode mode, const void __user *specs,
			   unsigned int n_shares);
int skprf_start_from_table(struct shash_desc *desc,
			   const struct skprf_share_table *table);
int skprf_save_shares(struct crypto_shash *hash,
		      const struct skprf_share_table *table, void *state);

#endif /* _SKPRF_SHARES_H */
