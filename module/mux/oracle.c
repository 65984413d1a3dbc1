// SPDX-License-Identifier: GPL-2.0
/* One oracle of a multiplexer: loading it, and calling the kernel's kinds. */

#include <linux/err.h>
#include <linux/kernel.h>
#include <linux/slab.h>

#include "../device/hashes.h"
#include "../device/shares.h"
#include "../kdf/prf.h"
#include "oracle.h"

static int read_share_table(struct skprf_share_table *table,
			    const struct skprf_oracle_spec *spec)
{
	return skprf_read_share_table(table, SKPRF_MODE_CONCAT,
				      u64_to_user_ptr(spec->shares),
				      spec->n_shares);
}

/* Refuse what can be refused without fetching a share or a default input. */
int skprf_oracle_check(const struct skprf_oracle_spec *spec)
{
	bool has_shares = spec->shares || spec->n_shares;
	struct skprf_share_table table;

	if (spec->reserved)
		return -EINVAL;
	if (spec->default_len > SKPRF_MAX_MESSAGE_SIZE)
		return -EMSGSIZE;

	switch (spec->kind) {
	case SKPRF_ORACLE_HASH:
		return has_shares ? -EINVAL :
		       PTR_ERR_OR_ZERO(skprf_get_hash(spec->hash));
	case SKPRF_ORACLE_PRF:
		return PTR_ERR_OR_ZERO(skprf_get_hash(spec->hash)) ?:
		       read_share_table(&table, spec);
	case SKPRF_ORACLE_SERVER:
		return has_shares || spec->hash ? -EINVAL : 0;
	}
	return -EINVAL;
}

static int load_shares(struct skprf_oracle *oracle,
		       const struct skprf_oracle_spec *spec)
{
	SHASH_DESC_ON_STACK(desc, oracle->hash);
	struct skprf_share_table table;
	int err;

	oracle->keyed_state = kmalloc(crypto_shash_statesize(oracle->hash),
				      GFP_KERNEL_ACCOUNT);
	if (!oracle->keyed_state)
		return -ENOMEM;

	/* The table is checked again: it may have changed in userspace. */
	desc->tfm = oracle->hash;
	err = read_share_table(&table, spec) ?:
	      skprf_start_from_table(desc, &table) ?:
	      crypto_shash_export(desc, oracle->keyed_state);
	shash_desc_zero(desc);
	return err;
}

/* @spec has passed skprf_oracle_check().  Destroy @oracle even on failure. */
int skprf_oracle_load(struct skprf_oracle *oracle,
		      const struct skprf_oracle_spec *spec)
{
	struct skprf_message *input;

	input = skprf_message_from_user(u64_to_user_ptr(spec->default_input),
					spec->default_len);
	if (IS_ERR(input))
		return PTR_ERR(input);

	oracle->default_input = input;
	oracle->kind = spec->kind;
	if (oracle->kind == SKPRF_ORACLE_SERVER)
		return 0;

	/* The check has made this transform, so fetching it cannot fail. */
	oracle->hash = skprf_get_hash(spec->hash);
	return oracle->kind == SKPRF_ORACLE_PRF ? load_shares(oracle, spec) : 0;
}

void skprf_oracle_destroy(struct skprf_oracle *oracle)
{
	kfree_sensitive(oracle->keyed_state);
	skprf_message_free(oracle->default_input);
}

/* Not for a server.  @answer takes a digest, and may be the input's data. */
int skprf_oracle_call(const struct skprf_oracle *oracle,
		      const struct skprf_message *input, u8 *answer)
{
	SHASH_DESC_ON_STACK(desc, oracle->hash);
	int err;

	desc->tfm = oracle->hash;
	if (oracle->kind == SKPRF_ORACLE_HASH)
		err = crypto_shash_digest(desc, input->data, input->len,
					  answer);
	else
		err = crypto_shash_import(desc, oracle->keyed_state) ?:
		      skprf_finish(desc, SKPRF_MODE_CONCAT, SKPRF_DOMAIN_OUTPUT,
				   input->data, input->len, answer,
				   crypto_shash_digestsize(oracle->hash));
	shash_desc_zero(desc);
	return err;
}
