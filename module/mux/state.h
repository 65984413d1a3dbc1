/* SPDX-License-Identifier: GPL-2.0 */
/* What the multiplexer's files share: its lock, and questions about its state. */
#ifndef _SKPRF_STATE_H
#define _SKPRF_STATE_H

#include <linux/errno.h>

#include "mux.h"

/* wait.c */
void skprf_mux_wake_waiters(struct skprf_mux_end *end)
	__must_hold(&end->mux->lock);

/* demand.c */
void skprf_demand_settle(struct skprf_mux *mux);
void skprf_demand_run_slots(struct skprf_mux *mux) __must_hold(&mux->lock);

/* paced.c */
int skprf_paced_init(struct skprf_mux *mux, u64 period);
void skprf_paced_destroy(struct skprf_mux *mux);
void skprf_paced_read_clock(struct skprf_mux *mux);
void skprf_paced_set_client_alarm(struct skprf_mux *mux);
int skprf_paced_ask(struct skprf_mux *mux, struct skprf_point point,
		    struct skprf_message **query) __must_hold(&mux->lock);
void skprf_paced_finish(struct skprf_mux *mux);
struct skprf_message *skprf_paced_request(struct skprf_mux *mux)
	__must_hold(&mux->lock);
int skprf_paced_answer(struct skprf_mux *mux) __must_hold(&mux->lock);
void skprf_paced_break(struct skprf_mux *mux);

/* No timer moves a paced run on: whoever takes the lock sees what is due. */
static inline void skprf_mux_lock(struct skprf_mux *mux) __acquires(&mux->lock)
{
	spin_lock(&mux->lock);
	if (mux->has_pace)
		skprf_paced_read_clock(mux);
}

static inline void skprf_mux_unlock(struct skprf_mux *mux)
	__releases(&mux->lock)
{
	spin_unlock(&mux->lock);
}

/* All that follows needs the lock. */

static inline void wake_end(struct skprf_mux_end *end)
{
	/* Waiters queue before they take the lock to look, so none is lost. */
	if (waitqueue_active(&end->wait))
		skprf_mux_wake_waiters(end);
}

static inline void wake_servers(struct skprf_mux *mux)
{
	u64 left;

	for (left = mux->served; left; left &= left - 1)
		wake_end(&mux->oracles[__ffs64(left)].server);
}

/* The client finishes, or closes. */
static inline void end_queries(struct skprf_mux *mux)
{
	mux->finishing = true;
	if (mux->has_pace)
		skprf_paced_finish(mux);
	else
		skprf_demand_settle(mux);
}

static inline bool slot_is_due(const struct skprf_mux *mux)
{
	return !mux->broken && mux->cursor.slot < mux->due;
}

/* The cursor leaves a query's slot as soon as that has been answered. */
static inline bool slot_is_query(const struct skprf_mux *mux)
{
	return mux->cursor.slot + 1 == mux->schedule.next_slot;
}

static inline const struct skprf_oracle *slot_oracle(const struct skprf_mux *mux)
{
	return &mux->oracles[skprf_cursor_oracle(&mux->cursor)].oracle;
}

static inline struct skprf_message *slot_input(const struct skprf_mux *mux)
{
	return slot_is_query(mux) ? mux->message : slot_oracle(mux)->dummy;
}

/* Never with a pace, where the cursor stops only on the servers' slots. */
static inline bool kernel_slot_is_due(const struct skprf_mux *mux)
{
	return slot_is_due(mux) &&
	       slot_oracle(mux)->kind != SKPRF_ORACLE_SERVER;
}

static inline bool has_turn(const struct skprf_mux_end *server)
{
	return slot_is_due(server->mux) &&
	       skprf_cursor_oracle(&server->mux->cursor) == server->oracle;
}

/* The goals of a wait: 0 once it is met, -EAGAIN until then, or an error. */

static inline int answer_arrived(const struct skprf_mux_end *client)
{
	const struct skprf_mux *mux = client->mux;

	/* With a pace, a kernel oracle's answer is ready ahead of its slot. */
	if (mux->query == SKPRF_QUERY_ANSWERED &&
	    mux->schedule.next_slot <= mux->due)
		return 0;
	if (mux->client_broken)
		return -EPIPE;
	return mux->query == SKPRF_QUERY_NONE ? -ENOMSG : -EAGAIN;
}

static inline int request_arrived(const struct skprf_mux_end *server)
{
	const struct skprf_mux *mux = server->mux;

	if (!skprf_cursor_has_slots(&mux->cursor, server->oracle))
		return -ENODATA;
	if (mux->broken)
		return -EPIPE;
	if (!has_turn(server))
		return -EAGAIN;
	return mux->delivered ? -EBUSY : 0;
}

static inline int message_arrived(const struct skprf_mux_end *end)
{
	return skprf_mux_is_client(end) ? answer_arrived(end) :
					  request_arrived(end);
}

/* Slots that were answered, or with a pace count as answered. */
static inline u64 slots_passed(const struct skprf_mux *mux)
{
	return min(mux->cursor.slot, mux->due);
}

static inline int run_finished(const struct skprf_mux_end *client)
{
	const struct skprf_mux *mux = client->mux;

	if (mux->client_broken)
		return -EPIPE;
	if (mux->finishing && slots_passed(mux) == mux->schedule.total_slots)
		return 0;
	return -EAGAIN;
}

#endif /* _SKPRF_STATE_H */
