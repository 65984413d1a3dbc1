// SPDX-License-Identifier: GPL-2.0
/*
 * A run that follows the clock, by the rule in schedule/pace.c.  Once it has
 * started, a server must learn nothing of the client, and so:
 *
 * - The client never wakes a server or sets its alarm.  Under the lock it does
 *   a few divisions for each oracle and sets its own alarm, but does no hashing,
 *   searching or waking.
 * - A server's calls do not branch on whether a slot is a query.  They do not
 *   allocate or free, because the client shares the allocator: requests and
 *   answers pass over the desk, a buffer that is made with the run.
 * - A server never wakes the client, which would cost more if that is waiting.
 *   After every answer it sets a timer, the bell, which does that.
 * - The client computes its own queries to kernel oracles, and if one fails, the
 *   run goes on without it.
 *
 * A timer only wakes a queue.  It takes no lock of ours, and so may run in hard
 * interrupt context, or on PREEMPT_RT in a soft one.
 */

#include <linux/ktime.h>
#include <linux/sched.h>

#include "../compat.h"
#include "state.h"

/*
 * The bell rings a little after an answer, so that its interrupt comes after the
 * server's call.  The delay is taken from the client's time to think.
 */
#define SKPRF_MAX_WAKE_DELAY_NS	(50 * NSEC_PER_USEC)
#define SKPRF_WAKE_DELAY_SHIFT	4	/* at most a sixteenth of the pace */

static enum hrtimer_restart ring_alarm(struct hrtimer *alarm)
{
	struct skprf_mux_end *end = container_of(alarm, typeof(*end), alarm);

	wake_up_interruptible(&end->wait);
	return HRTIMER_NORESTART;
}

static enum hrtimer_restart ring_bell(struct hrtimer *bell)
{
	struct skprf_mux *mux = container_of(bell, typeof(*mux), paced.bell);

	wake_up_interruptible(&mux->client.wait);
	return HRTIMER_NORESTART;
}

static void set_alarm(struct skprf_mux_end *end, u64 time)
{
	hrtimer_start(&end->alarm, ns_to_ktime(time), HRTIMER_MODE_ABS);
}

static void wake_client_soon(struct skprf_mux *mux)
{
	u64 delay = min_t(u64, mux->paced.rule.period >> SKPRF_WAKE_DELAY_SHIFT,
			  SKPRF_MAX_WAKE_DELAY_NS);

	hrtimer_start(&mux->paced.bell, ns_to_ktime(mux->paced.now + delay),
		      HRTIMER_MODE_ABS);
}

static void set_server_alarm(struct skprf_mux *mux)
{
	const struct skprf_cursor *gate = &mux->cursor;

	if (gate->slot < mux->schedule.total_slots)
		set_alarm(&mux->oracles[skprf_cursor_oracle(gate)].server,
			  skprf_pace_release_time(&mux->paced.rule, gate->slot));
}

/*
 * If the client waits for a slot before the gate, wake it at that slot's release.
 * For any later one an answer must come first, and its bell wakes the client.
 */
void skprf_paced_set_client_alarm(struct skprf_mux *mux)
{
	u64 awaited = mux->finishing ? mux->schedule.total_slots :
				       mux->schedule.next_slot;

	if (!mux->client_broken && awaited > mux->due &&
	    awaited <= mux->cursor.slot)
		set_alarm(&mux->client,
			  skprf_pace_release_time(&mux->paced.rule, awaited - 1));
}

/* The clock of a broken run stands still. */
void skprf_paced_read_clock(struct skprf_mux *mux)
{
	if (mux->broken)
		return;
	mux->paced.now = ktime_get_ns();
	mux->due = skprf_pace_released(&mux->paced.rule, mux->paced.now);
}

/* The client has asked or finished.  The first time, that starts the run. */
static void follow_client(struct skprf_mux *mux)
{
	if (!skprf_pace_has_started(&mux->paced.rule)) {
		skprf_pace_start(&mux->paced.rule, mux->paced.now);
		set_server_alarm(mux);
	}
	skprf_paced_set_client_alarm(mux);
	wake_end(&mux->client);
}

/*
 * No server can tell which slot of a kernel oracle is a query, so the lock can
 * be dropped for the slow parts, even if the slot goes by meanwhile.  The answer
 * takes the query's place at once, but is withheld until the slot's release.
 */
static int ask_kernel(struct skprf_mux *mux, u64 released,
		      struct skprf_point *point, struct skprf_message *query)
	__must_hold(&mux->lock)
{
	const struct skprf_oracle *oracle = &mux->oracles[point->oracle].oracle;
	bool failed;
	int err;

	skprf_mux_unlock(mux);
	err = skprf_pace_find(&mux->paced.rule, released, point);
	failed = !err && skprf_oracle_call(oracle, query, query->data);
	query->len = crypto_shash_digestsize(oracle->hash);
	skprf_mux_lock(mux);

	if (mux->broken)
		return -EPIPE;
	if (failed)
		mux->client_broken = true;
	else if (!err)
		mux->query = SKPRF_QUERY_ANSWERED;
	return err;
}

/* The query has passed its checks, and is taken from @query if it has a slot. */
int skprf_paced_ask(struct skprf_mux *mux, struct skprf_point point,
		    struct skprf_message **query) __must_hold(&mux->lock)
{
	u64 released = mux->due;
	int err;

	if (skprf_mux_is_served(mux, point.oracle))
		err = skprf_pace_find(&mux->paced.rule, released, &point);
	else
		err = ask_kernel(mux, released, &point, *query);
	if (err)
		return err;

	skprf_pace_take(&mux->paced.rule, &mux->schedule, released, point);
	swap(mux->message, *query);
	if (mux->query == SKPRF_QUERY_NONE)
		mux->query = SKPRF_QUERY_ASKED;
	follow_client(mux);
	return 0;
}

void skprf_paced_finish(struct skprf_mux *mux)
{
	skprf_pace_finish(&mux->paced.rule, mux->due);
	follow_client(mux);
}

/*
 * 1 or 0, as an index that the compiler cannot turn into a branch.  It is settled
 * from the slot's release until its answer.
 */
static unsigned int query_index(const struct skprf_mux *mux)
{
	unsigned int index = slot_is_query(mux);

	OPTIMIZER_HIDE_VAR(index);
	return index;
}

/* For the server whose turn it is: put its request on the desk. */
struct skprf_message *skprf_paced_request(struct skprf_mux *mux)
	__must_hold(&mux->lock)
{
	struct skprf_message *inputs[] = { slot_oracle(mux)->dummy, mux->message };
	const struct skprf_message *input = inputs[query_index(mux)];

	skprf_mux_unlock(mux);
	skprf_message_copy(mux->paced.desk, input);
	skprf_mux_lock(mux);
	return mux->paced.desk;
}

/* That server has put its answer on the desk.  A dummy's is copied in place. */
int skprf_paced_answer(struct skprf_mux *mux) __must_hold(&mux->lock)
{
	struct skprf_message *targets[] = { mux->paced.desk, mux->paced.answer };
	struct skprf_mux_end *server =
		&mux->oracles[skprf_cursor_oracle(&mux->cursor)].server;
	unsigned int is_query = query_index(mux);

	skprf_mux_unlock(mux);
	skprf_message_copy(targets[is_query], mux->paced.desk);
	skprf_message_wipe(mux->paced.desk);
	skprf_mux_lock(mux);
	if (mux->broken)
		return -EPIPE;

	BUILD_BUG_ON(SKPRF_QUERY_ASKED + 1 != SKPRF_QUERY_ANSWERED);
	mux->query += is_query;
	mux->delivered = false;
	skprf_pace_answer(&mux->paced.rule, mux->paced.now);

	wake_end(server);
	set_server_alarm(mux);
	wake_client_soon(mux);
	return 0;
}

/* A server has left early. */
void skprf_paced_break(struct skprf_mux *mux)
{
	wake_servers(mux);
	wake_client_soon(mux);
}

int skprf_paced_init(struct skprf_mux *mux, u64 period)
{
	struct skprf_mux_paced *paced = &mux->paced;
	u32 i;

	mux->has_pace = true;
	skprf_pace_init(&paced->rule, &mux->cursor, period, mux->served);
	hrtimer_setup(&paced->bell, ring_bell, CLOCK_MONOTONIC,
		      HRTIMER_MODE_ABS);
	hrtimer_setup(&mux->client.alarm, ring_alarm, CLOCK_MONOTONIC,
		      HRTIMER_MODE_ABS);
	for (i = 0; i < mux->schedule.n_oracles; i++)
		hrtimer_setup(&mux->oracles[i].server.alarm, ring_alarm,
			      CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	if (!mux->served)
		return 0;

	paced->desk = skprf_message_alloc(SKPRF_MAX_MESSAGE_SIZE);
	paced->answer = skprf_message_alloc(SKPRF_MAX_MESSAGE_SIZE);
	if (!paced->desk || !paced->answer)
		return -ENOMEM;
	paced->answer->len = 0;
	return 0;
}

/* The last descriptor still holds the module, so no timer outlives its code. */
void skprf_paced_destroy(struct skprf_mux *mux)
{
	u32 i;

	hrtimer_cancel(&mux->paced.bell);
	hrtimer_cancel(&mux->client.alarm);
	for (i = 0; i < mux->schedule.n_oracles; i++)
		hrtimer_cancel(&mux->oracles[i].server.alarm);
	skprf_message_free(mux->paced.desk);
	skprf_message_free(mux->paced.answer);
}
