/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The oracle multiplexer: algorithm B of Theorem 1 in Don, Fehr and Huang.
 *
 * Slots become due in order, and the cursor passes them as they are answered.
 * What makes them due is the client's demand (demand.c) or the clock (paced.c).
 */
#ifndef _SKPRF_MUX_H
#define _SKPRF_MUX_H

#include <linux/hrtimer.h>
#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "../schedule/pace.h"
#include "oracle.h"

/* What one descriptor holds: the client's end, or one server's. */
struct skprf_mux_end {
	struct skprf_mux *mux;
	u32 oracle;		/* a server's */
	wait_queue_head_t wait;
	struct hrtimer alarm;	/* wakes @wait; only with a pace */

	/*
	 * Held around each send, each peek and consume, and the start of
	 * finishing, but never while waiting.  It keeps a check true, and a
	 * message alive, across a user copy; and since it is this end's alone,
	 * a copy that stalls holds up no other descriptor.
	 */
	struct mutex io_lock;
};

/* What only a paced run has. */
struct skprf_mux_paced {
	struct skprf_pace rule;
	u64 now;			/* when the lock was last taken */
	struct hrtimer bell;		/* wakes the client after each answer */

	/* For the server whose turn it is; NULL if there are no servers */
	struct skprf_message *desk;	/* its request, and then its answer */
	struct skprf_message *answer;	/* a copy of that, for the client */
};

enum skprf_query_state {
	SKPRF_QUERY_NONE,
	SKPRF_QUERY_ASKED,
	SKPRF_QUERY_ANSWERED,
};

struct skprf_mux {
	struct kref refs;
	bool skip;
	bool has_pace;
	u64 served;			/* a bit for each server's oracle */

	spinlock_t lock;		/* of all from here to @paced */
	struct skprf_schedule schedule;	/* places the client's queries */
	struct skprf_cursor cursor;	/* the next slot that needs an answer */
	u64 due;			/* how many slots have become due */
	enum skprf_query_state query;
	struct skprf_message *message;	/* the query, and then its answer */
	struct skprf_mux_end *next_server;	/* first with a slot due */
	bool delivered;			/* its server has the current slot */
	bool finishing;
	bool broken;			/* the run is over for all */
	bool client_broken;		/* it is over at least for the client */
	bool running;			/* a task runs kernel slots */
	struct skprf_mux_paced paced;

	struct skprf_mux_end client;
	struct {
		struct skprf_oracle oracle;
		struct skprf_mux_end server;	/* unused for kernel kinds */
	} oracles[];
};

static inline bool skprf_mux_is_served(const struct skprf_mux *mux, u32 oracle)
{
	return mux->oracles[oracle].oracle.kind == SKPRF_ORACLE_SERVER;
}

static inline bool skprf_mux_is_client(const struct skprf_mux_end *end)
{
	return end == &end->mux->client;
}

/* mux.c */
struct skprf_mux *skprf_mux_alloc(const struct skprf_budget *budgets,
				  unsigned int n_oracles);
int skprf_mux_prepare(struct skprf_mux *mux, bool skip, u64 pace_ns);
void skprf_mux_close(struct skprf_mux_end *end);
void skprf_mux_put(struct skprf_mux *mux);

/* exchange.c: with the end's io_lock */
struct skprf_message *skprf_mux_draft(struct skprf_mux_end *end, u32 oracle,
				      u32 len);
void skprf_mux_discard(struct skprf_mux_end *end,
		       struct skprf_message *message);
int skprf_mux_send(struct skprf_mux_end *end, u32 oracle,
		   struct skprf_message *message);
int skprf_mux_peek(struct skprf_mux_end *end,
		   const struct skprf_message **message, u64 *slot);
void skprf_mux_consume(struct skprf_mux_end *end);
int skprf_mux_begin_finishing(struct skprf_mux *mux);

/* wait.c: without it */
int skprf_mux_wait_message(struct skprf_mux_end *end, bool nonblock);
int skprf_mux_wait_finished(struct skprf_mux *mux, bool nonblock);
__poll_t skprf_mux_events(struct skprf_mux_end *end);

/* progress.c */
void skprf_mux_progress(struct skprf_mux *mux, struct skprf_progress *progress);
const char *skprf_mux_state_name(struct skprf_mux_end *end);

#endif /* _SKPRF_MUX_H */
