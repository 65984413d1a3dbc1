/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_MUX_H
#define _SKPRF_MUX_H

#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "../schedule/cursor.h"
#include "oracle.h"

/* What one descriptor holds: the client's end, or one server's. */
struct skprf_mux_end {
	struct skprf_mux *mux;
	u32 oracle;		/* a server's */
	wait_queue_head_t wait;

	/*
	 * Held around each send, each peek and consume, and the start of
	 * finishing, but never while waiting.  It keeps a check true, and a
	 * message alive, across a user copy; and since it is this end's alone,
	 * a copy that stalls holds up no other descriptor.
	 */
	struct mutex io_lock;
};

enum skprf_query_state {
	SKPRF_QUERY_NONE,
	SKPRF_QUERY_ASKED,
	SKPRF_QUERY_ANSWERED,
};

struct skprf_mux {
	struct kref refs;
	bool skip;

	spinlock_t lock;		/* of all from here to @running */
	struct skprf_schedule schedule;	/* places the client's queries */
	struct skprf_cursor cursor;	/* on the first slot not answered */
	enum skprf_query_state query;
	struct skprf_message *message;	/* the query, and then its answer */
	struct skprf_mux_end *next_server;	/* first with a slot due */
	bool delivered;			/* its server has the current slot */
	bool finishing;
	bool broken;
	bool running;			/* a task runs kernel slots */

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

struct skprf_mux *skprf_mux_alloc(const struct skprf_budget *budgets,
				  unsigned int n_oracles, bool skip);
void skprf_mux_put(struct skprf_mux *mux);

/* With the end's io_lock */
int skprf_mux_may_send(struct skprf_mux_end *end, u32 oracle);
int skprf_mux_send(struct skprf_mux_end *end, u32 oracle,
		   struct skprf_message *message);
int skprf_mux_peek(struct skprf_mux_end *end,
		   const struct skprf_message **message, u64 *slot);
void skprf_mux_consume(struct skprf_mux_end *end);
int skprf_mux_begin_finishing(struct skprf_mux *mux);

/* Without it */
int skprf_mux_wait_message(struct skprf_mux_end *end, bool nonblock);
int skprf_mux_wait_finished(struct skprf_mux *mux, bool nonblock);
__poll_t skprf_mux_events(struct skprf_mux_end *end);
void skprf_mux_progress(struct skprf_mux *mux, struct skprf_progress *progress);
void skprf_mux_close(struct skprf_mux_end *end);

#endif /* _SKPRF_MUX_H */
