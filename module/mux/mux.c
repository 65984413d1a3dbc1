// SPDX-License-Identifier: GPL-2.0
/* A multiplexer's life: its making, the closing of its ends, and its freeing. */

#include <linux/err.h>
#include <linux/mm.h>
#include <linux/slab.h>

#include "state.h"

static void init_end(struct skprf_mux_end *end, struct skprf_mux *mux,
		     u32 oracle)
{
	end->mux = mux;
	end->oracle = oracle;
	init_waitqueue_head(&end->wait);
	mutex_init(&end->io_lock);
}

/* The caller loads the oracles, and then calls skprf_mux_prepare(). */
struct skprf_mux *skprf_mux_alloc(const struct skprf_budget *budgets,
				  unsigned int n_oracles)
{
	struct skprf_mux *mux;
	int err;
	u32 i;

	mux = kvzalloc(struct_size(mux, oracles, n_oracles),
		       GFP_KERNEL_ACCOUNT);
	if (!mux)
		return ERR_PTR(-ENOMEM);

	err = skprf_schedule_init(&mux->schedule, budgets, n_oracles);
	if (err) {
		kvfree(mux);
		return ERR_PTR(err);
	}

	kref_init(&mux->refs);
	spin_lock_init(&mux->lock);
	skprf_cursor_init(&mux->cursor, &mux->schedule, 0);
	init_end(&mux->client, mux, 0);
	for (i = 0; i < n_oracles; i++)
		init_end(&mux->oracles[i].server, mux, i);
	return mux;
}

/* Make the run ready for its ends to be handed out.  @pace_ns may be 0. */
int skprf_mux_prepare(struct skprf_mux *mux, bool skip, u64 pace_ns)
{
	u32 i;

	mux->skip = skip;
	for (i = 0; i < mux->schedule.n_oracles; i++)
		if (skprf_mux_is_served(mux, i))
			mux->served |= BIT_ULL(i);
	return pace_ns ? skprf_paced_init(mux, pace_ns) : 0;
}

static void break_run(struct skprf_mux *mux)
{
	mux->broken = true;
	mux->client_broken = true;
	if (mux->has_pace)
		skprf_paced_break(mux);
	else
		skprf_demand_settle(mux);
}

/* Runs no slot and waits for nobody. */
void skprf_mux_close(struct skprf_mux_end *end)
{
	struct skprf_mux *mux = end->mux;

	skprf_mux_lock(mux);
	if (skprf_mux_is_client(end))
		end_queries(mux);
	else if (skprf_cursor_has_slots(&mux->cursor, end->oracle))
		break_run(mux);
	skprf_mux_unlock(mux);
}

static void free_mux(struct kref *refs)
{
	struct skprf_mux *mux = container_of(refs, struct skprf_mux, refs);
	u32 i;

	if (mux->has_pace)
		skprf_paced_destroy(mux);
	for (i = 0; i < mux->schedule.n_oracles; i++)
		skprf_oracle_destroy(&mux->oracles[i].oracle);
	skprf_message_free(mux->message);
	kvfree(mux);
}

void skprf_mux_put(struct skprf_mux *mux)
{
	kref_put(&mux->refs, free_mux);
}
