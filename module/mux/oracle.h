/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_ORACLE_H
#define _SKPRF_ORACLE_H

#include <crypto/hash.h>
#include <linux/skprf.h>

#include "message.h"

/* Fixed once loaded.  All zero is a valid state to destroy. */
struct skprf_oracle {
	enum skprf_oracle_kind kind;
	struct crypto_shash *hash;	/* borrowed; NULL for a server */
	void *keyed_state;		/* the PRF's hash, after its shares */
	struct skprf_message *default_input;
};

int skprf_oracle_check(const struct skprf_oracle_spec *spec);
int skprf_oracle_load(struct skprf_oracle *oracle,
		      const struct skprf_oracle_spec *spec);
void skprf_oracle_destroy(struct skprf_oracle *oracle);
int skprf_oracle_call(const struct skprf_oracle *oracle,
		      const struct skprf_message *input, u8 *answer);

#endif /* _SKPRF_ORACLE_H */
