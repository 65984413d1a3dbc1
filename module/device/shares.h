/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_SHARES_H
#define _SKPRF_SHARES_H

#include <crypto/hash.h>
#include <linux/skprf.h>

struct skprf_standard_job;
struct skprf_stream;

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
int skprf_check_salt(const struct skprf_share_spec *salt, enum skprf_mode mode);

/* Each fetches the shares, uses them, and wipes its copies. */
int skprf_start_from_table(struct skprf_stream *stream,
			   struct crypto_shash *hash,
			   const struct skprf_share_table *table);
int skprf_save_shares(struct crypto_shash *hash,
		      const struct skprf_share_table *table, void *state);
int skprf_derive_from_table(struct skprf_standard_job *job,
			    const struct skprf_share_table *table,
			    const struct skprf_share_spec *salt);

#endif /* _SKPRF_SHARES_H */
