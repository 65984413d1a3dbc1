// SPDX-License-Identifier: GPL-2.0
/*
 * A run that follows its client.  A query makes every slot up to its own due,
 * and finishing makes them all due.  There is no worker: a kernel oracle's slot
 * is run by a task that waits behind it, which pays for the work and can be
 * killed.
 */

#include <linux/sizes.h>

#include "state.h"

/* Kernel slots run in batches, measured in bytes hashed plus so many a slot. */
#define SKPRF_BATCH_COST	SZ_64K
#define SKPRF_SLOT_COST		256

/* The server that may run the kernel slots which stand before its own. */
static struct skprf_mux_end *find_next_server(struct skprf_mux *mux)
{
	const struct skprf_schedule *schedule = &mux->schedule;
	struct skprf_point first;

	if (!kernel_slot_is_due(mux) ||
	    !skprf_cursor_first_of(&mux->cursor, mux->served, &first))
		return NULL;
	if (!mux->finishing &&
	    skprf_point_before(schedule, schedule->last, first))
		return NULL;
	return &mux->oracles[first.oracle].server;
}

static void skip_dummies(struct skprf_mux *mux)
{
	if (!mux->skip || !slot_is_due(mux) || slot_is_query(mux))
		return;
	if (mux->query == SKPRF_QUERY_ASKED)
		skprf_cursor_jump(&mux->cursor, mux->schedule.last);
	else
		skprf_cursor_jump_to_end(&mux->cursor);
}

/* Every change of state ends here, before the lock is dropped. */
void skprf_demand_settle(struct skprf_mux *mux)
{
	lockdep_assert_held(&mux->lock);
	mux->due = mux->finishing ? mux->schedule.total_slots :
				    mux->schedule.next_slot;
	skip_dummies(mux);
	mux->next_server = find_next_server(mux);

	wake_end(&mux->client);
	wake_servers(mux);
}

/*
 * Run one batch.  The lock is dropped around each call; meanwhile @running
 * keeps other tasks out, and nothing else moves the cursor off a kernel slot.
 */
void skprf_demand_run_slots(struct skprf_mux *mux) __must_hold(&mux->lock)
{
	u8 discarded[HASH_MAX_DIGESTSIZE];
	unsigned int cost = 0;

	mux->running = true;
	do {
		const struct skprf_oracle *oracle = slot_oracle(mux);
		struct skprf_message *input = slot_input(mux);
		bool is_query = slot_is_query(mux);
		int err;

		cost += SKPRF_SLOT_COST + input->len;
		spin_unlock(&mux->lock);
		err = skprf_oracle_call(oracle, input,
					is_query ? input->data : discarded);
		skprf_oracle_renew_dummy(oracle);
		spin_lock(&mux->lock);
		if (err) {
			mux->broken = true;
			mux->client_broken = true;
			break;
		}

		skprf_cursor_step(&mux->cursor);
		if (is_query) {
			input->len = crypto_shash_digestsize(oracle->hash);
			mux->query = SKPRF_QUERY_ANSWERED;
			break;
		}
	} while (cost < SKPRF_BATCH_COST && kernel_slot_is_due(mux));
	mux->running = false;

	memzero_explicit(discarded, sizeof(discarded));
	skprf_demand_settle(mux);
}
