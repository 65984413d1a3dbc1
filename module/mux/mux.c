// SPDX-License-Identifier: GPL-2.0
/*
 * The oracle multiplexer: algorithm B of Theorem 1 in Don, Fehr and Huang.
 *
 * A query makes every slot up to its own due; finishing makes them all due.
 * The cursor passes due slots one at a time, as each is answered.  There is no
 * worker: a kernel oracle's slot is run by a task that waits behind it, which
 * pays for the work and can be killed.
 */

#include <linux/err.h>
#include <linux/mm.h>
#include <linux/poll.h>
#include <linux/sched/signal.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "mux.h"

/* Kernel slots run in batches, measured in bytes hashed plus so many a slot. */
#define SKPRF_BATCH_COST	SZ_64K
#define SKPRF_SLOT_COST		256

#define SKPRF_READABLE		(EPOLLIN | EPOLLRDNORM)
#define SKPRF_WRITABLE		(EPOLLOUT | EPOLLWRNORM)

/* What a task waits for: 0 once it is there, -EAGAIN until then, or an error */
typedef int skprf_goal_t(const struct skprf_mux_end *end);

static bool slot_is_due(const struct skprf_mux *mux)
{
	u64 due_until = mux->finishing ? mux->schedule.total_slots :
					 mux->schedule.next_slot;

	return !mux->broken && mux->cursor.slot < due_until;
}

static bool slot_is_query(const struct skprf_mux *mux)
{
	return mux->query == SKPRF_QUERY_ASKED &&
	       mux->cursor.slot + 1 == mux->schedule.next_slot;
}

static const struct skprf_oracle *slot_oracle(const struct skprf_mux *mux)
{
	return &mux->oracles[skprf_cursor_oracle(&mux->cursor)].oracle;
}

static struct skprf_message *slot_input(const struct skprf_mux *mux)
{
	return slot_is_query(mux) ? mux->message :
				    slot_oracle(mux)->default_input;
}

static bool kernel_slot_is_due(const struct skprf_mux *mux)
{
	return slot_is_due(mux) &&
	       slot_oracle(mux)->kind != SKPRF_ORACLE_SERVER;
}

static bool has_turn(const struct skprf_mux_end *server)
{
	return slot_is_due(server->mux) &&
	       skprf_cursor_oracle(&server->mux->cursor) == server->oracle;
}

static bool may_run_slots(const struct skprf_mux_end *end)
{
	const struct skprf_mux *mux = end->mux;

	return !mux->running && kernel_slot_is_due(mux) &&
	       (skprf_mux_is_client(end) || end == mux->next_server);
}

static int answer_arrived(const struct skprf_mux_end *client)
{
	const struct skprf_mux *mux = client->mux;

	if (mux->query == SKPRF_QUERY_ANSWERED)
		return 0;
	if (mux->broken)
		return -EPIPE;
	return mux->query == SKPRF_QUERY_ASKED ? -EAGAIN : -ENOMSG;
}

static int request_arrived(const struct skprf_mux_end *server)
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

static int message_arrived(const struct skprf_mux_end *end)
{
	return skprf_mux_is_client(end) ? answer_arrived(end) :
					  request_arrived(end);
}

static int run_finished(const struct skprf_mux_end *client)
{
	if (client->mux->broken)
		return -EPIPE;
	return client->mux->finishing && !slot_is_due(client->mux) ? 0 : -EAGAIN;
}

static __poll_t client_events(const struct skprf_mux_end *client)
{
	const struct skprf_mux *mux = client->mux;
	__poll_t events = 0;

	if (!answer_arrived(client) || may_run_slots(client))
		events |= SKPRF_READABLE;

	if (mux->broken)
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

static void wake_end(struct skprf_mux_end *end)
{
	__poll_t events;

	/* Waiters queue before they take mux->lock to look, so none is lost. */
	if (!waitqueue_active(&end->wait))
		return;
	events = end_events(end);
	if (events)
		wake_up_interruptible_poll(&end->wait, events);
}

static struct skprf_mux_end *find_next_server(struct skprf_mux *mux)
{
	const struct skprf_schedule *schedule = &mux->schedule;
	struct skprf_mux_end *server = NULL;
	struct skprf_point first, point;
	u32 i;

	if (!kernel_slot_is_due(mux))
		return NULL;

	for (i = 0; i < schedule->n_oracles; i++) {
		if (!skprf_mux_is_served(mux, i) ||
		    !skprf_cursor_has_slots(&mux->cursor, i))
			continue;
		point = skprf_cursor_next_point(&mux->cursor, i);
		if (!server || skprf_point_before(schedule, point, first)) {
			server = &mux->oracles[i].server;
			first = point;
		}
	}

	if (server && !mux->finishing &&
	    skprf_point_before(schedule, schedule->last, first))
		return NULL;
	return server;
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
static void settle(struct skprf_mux *mux)
{
	u32 i;

	lockdep_assert_held(&mux->lock);
	skip_dummies(mux);
	mux->next_server = find_next_server(mux);

	wake_end(&mux->client);
	for (i = 0; i < mux->schedule.n_oracles; i++)
		if (skprf_mux_is_served(mux, i))
			wake_end(&mux->oracles[i].server);
}

/*
 * Run one batch.  The lock is dropped around each call; meanwhile @running
 * keeps other tasks out, and nothing else moves the cursor off a kernel slot.
 */
static void run_kernel_slots(struct skprf_mux *mux) __must_hold(&mux->lock)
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
		spin_lock(&mux->lock);
		if (err) {
			mux->broken = true;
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
	settle(mux);
}

/* Do one batch of the work that stands before @goal, and say if it is met. */
static int advance(struct skprf_mux_end *end, skprf_goal_t *goal)
{
	struct skprf_mux *mux = end->mux;
	int err;

	spin_lock(&mux->lock);
	err = goal(end);
	if (err == -EAGAIN && may_run_slots(end)) {
		run_kernel_slots(mux);
		err = goal(end);
	}
	spin_unlock(&mux->lock);
	return err;
}

static bool may_advance(struct skprf_mux_end *end, skprf_goal_t *goal)
{
	bool ready;

	spin_lock(&end->mux->lock);
	ready = goal(end) != -EAGAIN || may_run_slots(end);
	spin_unlock(&end->mux->lock);
	return ready;
}

/* Work comes before the test for signals, so a storm of them cannot starve. */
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

static int check_query(const struct skprf_mux *mux, u32 oracle,
		       struct skprf_point *point)
{
	if (oracle >= mux->schedule.n_oracles)
		return -EINVAL;
	if (mux->broken)
		return -EPIPE;
	if (mux->finishing)
		return -ESHUTDOWN;
	if (mux->query != SKPRF_QUERY_NONE)
		return -EBUSY;
	return skprf_schedule_find(&mux->schedule, oracle, point);
}

static int check_answer(const struct skprf_mux_end *server)
{
	if (server->mux->broken)
		return -EPIPE;
	return has_turn(server) && server->mux->delivered ? 0 : -ENOMSG;
}

int skprf_mux_may_send(struct skprf_mux_end *end, u32 oracle)
{
	struct skprf_mux *mux = end->mux;
	struct skprf_point point;
	int err;

	spin_lock(&mux->lock);
	err = skprf_mux_is_client(end) ? check_query(mux, oracle, &point) :
					 check_answer(end);
	spin_unlock(&mux->lock);
	return err;
}

/* These two leave in @message whatever is to be freed. */
static int accept_query(struct skprf_mux *mux, u32 oracle,
			struct skprf_message **message)
{
	struct skprf_point point;
	int err;

	err = check_query(mux, oracle, &point);
	if (err)
		return err;

	skprf_schedule_take(&mux->schedule, point,
			    skprf_point_slot(&mux->schedule, point));
	swap(mux->message, *message);
	mux->query = SKPRF_QUERY_ASKED;
	return 0;
}

static int accept_answer(struct skprf_mux_end *server,
			 struct skprf_message **message)
{
	struct skprf_mux *mux = server->mux;
	int err;

	err = check_answer(server);
	if (err)
		return err;

	if (slot_is_query(mux)) {
		swap(mux->message, *message);
		mux->query = SKPRF_QUERY_ANSWERED;
	}
	mux->delivered = false;
	skprf_cursor_step(&mux->cursor);
	return 0;
}

/* Takes @message over, even on failure. */
int skprf_mux_send(struct skprf_mux_end *end, u32 oracle,
		   struct skprf_message *message)
{
	struct skprf_mux *mux = end->mux;
	int err;

	spin_lock(&mux->lock);
	err = skprf_mux_is_client(end) ? accept_query(mux, oracle, &message) :
					 accept_answer(end, &message);
	settle(mux);
	spin_unlock(&mux->lock);

	skprf_message_free(message);
	return err;
}

/* Only this end can retire the message, so it lives as long as io_lock. */
int skprf_mux_peek(struct skprf_mux_end *end,
		   const struct skprf_message **message, u64 *slot)
{
	struct skprf_mux *mux = end->mux;
	int err;

	spin_lock(&mux->lock);
	err = message_arrived(end);
	if (!err && skprf_mux_is_client(end)) {
		*message = mux->message;
		*slot = mux->schedule.next_slot - 1;
	} else if (!err) {
		*message = slot_input(mux);
		*slot = mux->cursor.slot;
	}
	spin_unlock(&mux->lock);
	return err;
}

/* The message that was peeked at has reached its receiver. */
void skprf_mux_consume(struct skprf_mux_end *end)
{
	struct skprf_message *answer = NULL;
	struct skprf_mux *mux = end->mux;

	spin_lock(&mux->lock);
	if (skprf_mux_is_client(end)) {
		swap(mux->message, answer);
		mux->query = SKPRF_QUERY_NONE;
	} else {
		mux->delivered = true;
	}
	/* No other end can tell. */
	wake_end(end);
	spin_unlock(&mux->lock);

	skprf_message_free(answer);
}

int skprf_mux_begin_finishing(struct skprf_mux *mux)
{
	int err = 0;

	spin_lock(&mux->lock);
	if (mux->broken) {
		err = -EPIPE;
	} else if (mux->query != SKPRF_QUERY_NONE) {
		err = -EBUSY;
	} else if (!mux->finishing) {
		mux->finishing = true;
		settle(mux);
	}
	spin_unlock(&mux->lock);
	return err;
}

__poll_t skprf_mux_events(struct skprf_mux_end *end)
{
	__poll_t events;

	spin_lock(&end->mux->lock);
	events = end_events(end);
	spin_unlock(&end->mux->lock);
	return events;
}

void skprf_mux_progress(struct skprf_mux *mux, struct skprf_progress *progress)
{
	u32 i;

	spin_lock(&mux->lock);
	skprf_schedule_progress(&mux->schedule, progress);

	/* The schedule is ahead of the cursor while a query waits. */
	progress->next_slot = mux->cursor.slot;
	for (i = 0; i < progress->n_oracles; i++) {
		u32 answered = progress->oracles[i].queries;

		if (mux->query == SKPRF_QUERY_ASKED &&
		    mux->schedule.last.oracle == i)
			answered--;
		progress->oracles[i].dummies = mux->cursor.passed[i] - answered;
	}
	spin_unlock(&mux->lock);
}

/* Runs no slot and waits for nobody. */
void skprf_mux_close(struct skprf_mux_end *end)
{
	struct skprf_mux *mux = end->mux;

	spin_lock(&mux->lock);
	if (skprf_mux_is_client(end))
		mux->finishing = true;
	else if (skprf_cursor_has_slots(&mux->cursor, end->oracle))
		mux->broken = true;
	settle(mux);
	spin_unlock(&mux->lock);
}

static void init_end(struct skprf_mux_end *end, struct skprf_mux *mux,
		     u32 oracle)
{
	end->mux = mux;
	end->oracle = oracle;
	init_waitqueue_head(&end->wait);
	mutex_init(&end->io_lock);
}

/* The caller loads the oracles before it hands out an end. */
struct skprf_mux *skprf_mux_alloc(const struct skprf_budget *budgets,
				  unsigned int n_oracles, bool skip)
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
	mux->skip = skip;
	skprf_cursor_init(&mux->cursor, &mux->schedule, 0);
	init_end(&mux->client, mux, 0);
	for (i = 0; i < n_oracles; i++)
		init_end(&mux->oracles[i].server, mux, i);
	return mux;
}

static void free_mux(struct kref *refs)
{
	struct skprf_mux *mux = container_of(refs, struct skprf_mux, refs);
	u32 i;

	for (i = 0; i < mux->schedule.n_oracles; i++)
		skprf_oracle_destroy(&mux->oracles[i].oracle);
	skprf_message_free(mux->message);
	kvfree(mux);
}

void skprf_mux_put(struct skprf_mux *mux)
{
	kref_put(&mux->refs, free_mux);
}
