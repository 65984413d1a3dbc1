// SPDX-License-Identifier: GPL-2.0
/*
 * Messages into and out of a multiplexer.  Each way has two steps, between which
 * the caller copies: draft and send, peek and consume.  Only the second changes
 * the run, so a copy that fails loses nothing.
 */

#include <linux/err.h>
#include <linux/nospec.h>

#include "state.h"

static int check_query(const struct skprf_mux *mux, u32 oracle, u32 len,
		       struct skprf_point *point)
{
	u32 fixed_len;

	if (oracle >= mux->schedule.n_oracles)
		return -EINVAL;
	oracle = array_index_nospec(oracle, mux->schedule.n_oracles);
	fixed_len = mux->oracles[oracle].oracle.message_len;
	if (fixed_len && len != fixed_len)
		return -EMSGSIZE;
	if (mux->client_broken)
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

static bool uses_desk(const struct skprf_mux_end *end)
{
	return end->mux->has_pace && !skprf_mux_is_client(end);
}

/* If @end may send, return a message to fill and then to send or discard. */
struct skprf_message *skprf_mux_draft(struct skprf_mux_end *end, u32 oracle,
				      u32 len)
{
	struct skprf_mux *mux = end->mux;
	struct skprf_point point;
	int err;

	skprf_mux_lock(mux);
	err = skprf_mux_is_client(end) ? check_query(mux, oracle, len, &point) :
					 check_answer(end);
	skprf_mux_unlock(mux);
	if (err)
		return ERR_PTR(err);

	if (uses_desk(end)) {
		mux->paced.desk->len = len;
		return mux->paced.desk;
	}
	return skprf_message_alloc(len) ?: ERR_PTR(-ENOMEM);
}

void skprf_mux_discard(struct skprf_mux_end *end, struct skprf_message *message)
{
	if (uses_desk(end))
		skprf_message_wipe(message);
	else
		skprf_message_free(message);
}

/* These two leave in @message whatever is to be freed. */
static int accept_query(struct skprf_mux *mux, u32 oracle,
			struct skprf_message **message)
{
	struct skprf_point point;
	int err;

	err = check_query(mux, oracle, (*message)->len, &point);
	if (err)
		return err;
	if (mux->has_pace)
		return skprf_paced_ask(mux, point, message);

	skprf_schedule_take(&mux->schedule, point,
			    skprf_point_slot(&mux->schedule, point));
	swap(mux->message, *message);
	mux->query = SKPRF_QUERY_ASKED;
	skprf_demand_settle(mux);
	return 0;
}

static int accept_answer(struct skprf_mux_end *server,
			 struct skprf_message **message)
{
	struct skprf_mux *mux = server->mux;
	int err;

	if (mux->has_pace) {
		*message = NULL;
		return skprf_paced_answer(mux);
	}

	err = check_answer(server);
	if (err)
		return err;

	if (slot_is_query(mux)) {
		swap(mux->message, *message);
		mux->query = SKPRF_QUERY_ANSWERED;
	}
	mux->delivered = false;
	skprf_cursor_step(&mux->cursor);
	skprf_demand_settle(mux);
	return 0;
}

/* Takes @message over, even on failure. */
int skprf_mux_send(struct skprf_mux_end *end, u32 oracle,
		   struct skprf_message *message)
{
	struct skprf_mux *mux = end->mux;
	int err;

	skprf_mux_lock(mux);
	err = skprf_mux_is_client(end) ? accept_query(mux, oracle, &message) :
					 accept_answer(end, &message);
	skprf_mux_unlock(mux);

	skprf_message_free(message);
	return err;
}

static struct skprf_message *client_answer(const struct skprf_mux *mux)
{
	if (mux->has_pace &&
	    skprf_mux_is_served(mux, mux->schedule.last.oracle))
		return mux->paced.answer;
	return mux->message;
}

/* Only this end can retire the message, so it lives as long as io_lock. */
int skprf_mux_peek(struct skprf_mux_end *end,
		   const struct skprf_message **message, u64 *slot)
{
	struct skprf_mux *mux = end->mux;
	int err;

	skprf_mux_lock(mux);
	err = message_arrived(end);
	if (!err && skprf_mux_is_client(end)) {
		*slot = mux->schedule.next_slot - 1;
		*message = client_answer(mux);
	} else if (!err) {
		*slot = mux->cursor.slot;
		*message = mux->has_pace ? skprf_paced_request(mux) :
					   slot_input(mux);
	}
	skprf_mux_unlock(mux);
	return err;
}

/* The message that was peeked at has reached its receiver. */
void skprf_mux_consume(struct skprf_mux_end *end)
{
	struct skprf_message *spent = NULL;
	struct skprf_mux *mux = end->mux;

	if (!skprf_mux_is_client(end))
		skprf_oracle_renew_dummy(&mux->oracles[end->oracle].oracle);
	if (mux->paced.desk)
		skprf_message_wipe(skprf_mux_is_client(end) ?
				   mux->paced.answer : mux->paced.desk);

	skprf_mux_lock(mux);
	if (skprf_mux_is_client(end)) {
		swap(mux->message, spent);
		mux->query = SKPRF_QUERY_NONE;
	} else {
		mux->delivered = true;
	}
	/* What the other ends may do has not changed. */
	wake_end(end);
	skprf_mux_unlock(mux);

	skprf_message_free(spent);
}

int skprf_mux_begin_finishing(struct skprf_mux *mux)
{
	int err = 0;

	skprf_mux_lock(mux);
	if (mux->client_broken)
		err = -EPIPE;
	else if (mux->query != SKPRF_QUERY_NONE)
		err = -EBUSY;
	else if (!mux->finishing)
		end_queries(mux);
	skprf_mux_unlock(mux);
	return err;
}
