// SPDX-License-Identifier: GPL-2.0
/* Waiting on an end of a multiplexer, polling it, and waking it. */

#include <linux/poll.h>
#include <linux/sched/signal.h>

#include "state.h"

#define SKPRF_READABLE		(EPOLLIN | EPOLLRDNORM)
#define SKPRF_WRITABLE		(EPOLLOUT | EPOLLWRNORM)

typedef int skprf_goal_t(const struct skprf_mux_end *end);

static bool may_run_slots(const struct skprf_mux_end *end)
{
	const struct skprf_mux *mux = end->mux;

	return !mux->running && kernel_slot_is_due(mux) &&
	       (skprf_mux_is_client(end) || end == mux->next_server);
}

static __poll_t client_events(const struct skprf_mux_end *client)
{
	const struct skprf_mux *mux = client->mux;
	__poll_t events = 0;

	if (!answer_arrived(client) || may_run_slots(client))
		events |= SKPRF_READABLE;

	if (mux->client_broken)
		events |= EPOLLERR | EPOLLHUP;
	else if (!run_finished(client))
		events |= SKPRF_READABLE | EPOLLHUP;
	else if (!mux->finishing && mux->query == SKPRF_QUERY_NONE)
		events |= SKPRF_WRITABLE;
	return events;
}

static __poll_t server_events(const struct skprf_mux_end *server)
{
	switch (request_arrived(server)) {
	case 0:
		return SKPRF_READABLE;
	case -EBUSY:
		return SKPRF_WRITABLE;
	case -ENODATA:
		return SKPRF_READABLE | EPOLLHUP;
	case -EPIPE:
		return EPOLLERR | EPOLLHUP;
	}
	return may_run_slots(server) ? SKPRF_READABLE : 0;
}

static __poll_t end_events(const struct skprf_mux_end *end)
{
	return skprf_mux_is_client(end) ? client_events(end) :
					  server_events(end);
}

/*
 * A client can queue any number of waiters, and with a pace no server may wait
 * behind them for the lock.  So this drops the lock to wake a paced client, and
 * must be the caller's last step under it.
 */
void skprf_mux_wake_waiters(struct skprf_mux_end *end)
	__must_hold(&end->mux->lock)
{
	__poll_t events = end_events(end);

	if (events && end->mux->has_pace && skprf_mux_is_client(end)) {
		skprf_mux_unlock(end->mux);
		wake_up_interruptible_poll(&end->wait, events);
		skprf_mux_lock(end->mux);
	} else if (events) {
		wake_up_interruptible_poll(&end->wait, events);
	}
}

/* A server's alarm is set for it; a client sets its own before it sleeps. */
static void prepare_to_sleep(struct skprf_mux_end *end)
{
	if (end->mux->has_pace && skprf_mux_is_client(end))
		skprf_paced_set_client_alarm(end->mux);
}

__poll_t skprf_mux_events(struct skprf_mux_end *end)
{
	__poll_t events;

	skprf_mux_lock(end->mux);
	events = end_events(end);
	prepare_to_sleep(end);
	skprf_mux_unlock(end->mux);
	return events;
}

/* Do one batch of the work that stands before @goal, and say if it is met. */
static int advance(struct skprf_mux_end *end, skprf_goal_t *goal)
{
	struct skprf_mux *mux = end->mux;
	int err;

	skprf_mux_lock(mux);
	err = goal(end);
	if (err == -EAGAIN && may_run_slots(end)) {
		skprf_demand_run_slots(mux);
		err = goal(end);
	}
	skprf_mux_unlock(mux);
	return err;
}

static bool may_advance(struct skprf_mux_end *end, skprf_goal_t *goal)
{
	bool ready;

	skprf_mux_lock(end->mux);
	ready = goal(end) != -EAGAIN || may_run_slots(end);
	if (!ready)
		prepare_to_sleep(end);
	skprf_mux_unlock(end->mux);
	return ready;
}

/* Work comes first in each round, so that a flood of signals cannot stop it. */
static int wait_for(struct skprf_mux_end *end, skprf_goal_t *goal,
		    bool nonblock)
{
	for (;;) {
		int err = advance(end, goal);

		if (err != -EAGAIN || nonblock)
			return err;
		if (signal_pending(current))
			return -ERESTARTSYS;
		cond_resched();
		err = wait_event_interruptible(end->wait,
					       may_advance(end, goal));
		if (err)
			return err;
	}
}

int skprf_mux_wait_message(struct skprf_mux_end *end, bool nonblock)
{
	return wait_for(end, message_arrived, nonblock);
}

int skprf_mux_wait_finished(struct skprf_mux *mux, bool nonblock)
{
	return wait_for(&mux->client, run_finished, nonblock);
}
