// SPDX-License-Identifier: GPL-2.0
/* What a multiplexer reports of itself, in its status and in fdinfo. */

#include "state.h"

void skprf_mux_progress(struct skprf_mux *mux, struct skprf_progress *progress)
{
	struct skprf_cursor cursor;
	u32 i, waiting = U32_MAX;

	skprf_mux_lock(mux);
	skprf_schedule_progress(&mux->schedule, progress);
	progress->next_slot = slots_passed(mux);
	if (mux->schedule.next_slot > progress->next_slot)
		waiting = mux->schedule.last.oracle;
	if (mux->has_pace)
		progress->lost_slots = skprf_pace_lost(&mux->paced.rule, mux->due);
	cursor = mux->cursor;
	skprf_mux_unlock(mux);

	/* With a pace, the cursor goes ahead to the next server's slot. */
	if (cursor.slot != progress->next_slot)
		skprf_cursor_init(&cursor, &mux->schedule, progress->next_slot);

	for (i = 0; i < progress->n_oracles; i++) {
		u32 answered = progress->oracles[i].queries - (i == waiting);

		progress->oracles[i].dummies = cursor.passed[i] - answered;
	}
}

static const char *client_state(const struct skprf_mux_end *client)
{
	const struct skprf_mux *mux = client->mux;

	switch (answer_arrived(client)) {
	case 0:
		return "answered";
	case -EAGAIN:
		return "asked";
	case -EPIPE:
		return "broken";
	}
	if (!mux->finishing)
		return "ready";
	return run_finished(client) ? "finishing" : "finished";
}

/* No more than what receiving would tell. */
static const char *server_state(const struct skprf_mux_end *server)
{
	switch (request_arrived(server)) {
	case 0:
		return "requested";
	case -EBUSY:
		return "answering";
	case -ENODATA:
		return "finished";
	case -EPIPE:
		return "broken";
	}
	return "waiting";
}

const char *skprf_mux_state_name(struct skprf_mux_end *end)
{
	const char *name;

	skprf_mux_lock(end->mux);
	name = skprf_mux_is_client(end) ? client_state(end) : server_state(end);
	skprf_mux_unlock(end->mux);
	return name;
}
