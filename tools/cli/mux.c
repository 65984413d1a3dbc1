// SPDX-License-Identifier: MIT
/*
 * skprf mux.  One thread is the client and every server: only one slot is ever
 * open, so it can wait for a command's answer without holding anyone up.
 */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "backend.h"

struct mux {
	struct plan plan;
	struct skprf_oracle oracles[SKPRF_MAX_ORACLES];
	struct skprf_share shares[SKPRF_MAX_ORACLES][SKPRF_MAX_SHARES];
	struct backend backends[SKPRF_MAX_ORACLES];
	int servers[SKPRF_MAX_ORACLES];	/* -1 once an oracle needs no serving */
	int client;			/* -1 once the queries are over */
	struct skprf_message message;	/* the request or the answer last received */
	struct buffer *reply;		/* a command's answer, or a line to print */
};

static void parse_prf(struct mux *mux, size_t i, char *spec)
{
	struct skprf_oracle *oracle = &mux->oracles[i];

	oracle->kind = SKPRF_ORACLE_PRF;
	oracle->hash = hash_argument(strsep(&spec, ":"));
	oracle->shares = mux->shares[i];
	if (!spec || !*spec)
		usage_error("oracle %zu has no shares; write prf:HASH:SRC,SRC,...", i);
	while (spec) {
		if (oracle->n_shares == SKPRF_MAX_SHARES)
			usage_error("oracle %zu has more than %d shares", i, SKPRF_MAX_SHARES);
		mux->shares[i][oracle->n_shares++] = read_share(strsep(&spec, ","));
	}
}

static void parse_oracle(struct mux *mux, size_t i, char *spec)
{
	const char *budget = strsep(&spec, ":");
	const char *kind = strsep(&spec, ":");

	if (!spec || !*spec)
		usage_error("oracle %zu is not BUDGET:BACKEND; see 'skprf mux --help'", i);
	plan_add_oracle(&mux->plan, budget);
	if (!strcmp(kind, "hash")) {
		mux->oracles[i].kind = SKPRF_ORACLE_HASH;
		mux->oracles[i].hash = hash_argument(spec);
	} else if (!strcmp(kind, "prf")) {
		parse_prf(mux, i, spec);
	} else if (!strcmp(kind, "exec")) {
		mux->oracles[i].kind = SKPRF_ORACLE_SERVER;
		mux->backends[i] = (struct backend) { .command = spec, .oracle = i };
	} else {
		usage_error("oracle %zu: unknown backend '%s'; use hash, prf or exec", i, kind);
	}
}

static void set_nonblocking(int fd)
{
	if (fcntl(fd, F_SETFL, O_NONBLOCK))
		die("cannot set up the multiplexer: %m");
}

static void create(struct mux *mux, unsigned int flags)
{
	int device = must(skprf_open(&library_error));
	struct buffer *room;

	plan_choose_weights(&mux->plan, device);
	for (size_t i = 0; i < mux->plan.n_oracles; i++)
		mux->oracles[i].budget = mux->plan.budgets[i];
	mux->client = must(skprf_mux_create(device, mux->oracles, mux->plan.n_oracles, flags,
					    mux->servers, &library_error));
	close(device);
	/* The kernel has its own copy of the shares, and the run may be long. */
	free_buffers();

	room = buffer_new();
	buffer_reserve(room, SKPRF_MAX_MESSAGE_SIZE);
	mux->message = (struct skprf_message) { .data = room->data, .size = room->size };
	mux->reply = buffer_new();
	set_nonblocking(mux->client);
	for (size_t i = 0; i < mux->plan.n_oracles; i++) {
		if (mux->servers[i] < 0)
			continue;
		set_nonblocking(mux->servers[i]);
		backend_start(&mux->backends[i]);
	}
}

static struct skprf_bytes received(const struct mux *mux)
{
	return (struct skprf_bytes) { mux->message.data, mux->message.len };
}

/* Answers an oracle's requests for as long as they come without waiting. */
static void serve(struct mux *mux, size_t i)
{
	int err = skprf_server_fetch(mux->servers[i], &mux->message, &library_error);

	while (!err && backend_ask(&mux->backends[i], received(mux), mux->reply))
		err = skprf_server_answer(mux->servers[i], bytes_of(mux->reply), &mux->message,
					  &library_error);
	if (err == -EAGAIN || err == -EINTR)
		return;
	if (err && err != -ENODATA)
		complain("oracle %zu: %s", i, library_error.text);
	close(mux->servers[i]);
	mux->servers[i] = -1;
	backend_end_input(&mux->backends[i]);
}

/* Waits for any descriptor and serves what is ready.  Returns false if none is left. */
static bool step(struct mux *mux)
{
	struct pollfd fds[SKPRF_MAX_ORACLES + 1] = {};
	size_t n_oracles = mux->plan.n_oracles;
	bool any_open = false;

	for (size_t i = 0; i <= n_oracles; i++) {
		fds[i].fd = i < n_oracles ? mux->servers[i] : mux->client;
		fds[i].events = POLLIN;
		any_open |= fds[i].fd >= 0;
	}
	if (any_open && poll(fds, n_oracles + 1, -1) < 0 && errno != EINTR)
		die("cannot wait for the oracles: %m");
	for (size_t i = 0; i < n_oracles; i++)
		if (fds[i].revents)
			serve(mux, i);
	return any_open;
}

static int ask(struct mux *mux, unsigned int oracle, const struct buffer *query)
{
	int err = skprf_client_query(mux->client, oracle, bytes_of(query), &mux->message,
				     &library_error);

	while (err == -EAGAIN || err == -EINTR) {
		step(mux);
		err = skprf_client_collect(mux->client, &mux->message, &library_error);
	}
	return err;
}

static void answer_queries(struct mux *mux)
{
	struct query_reader reader = { .lines = { .fd = STDIN_FILENO, .input = buffer_new() } };
	struct buffer *query = buffer_new();
	const char *problem = NULL;
	unsigned int oracle;

	while (!has_complained() && read_query(&reader, &oracle, query, &problem) > 0) {
		if (ask(mux, oracle, query)) {
			problem = library_error.text;
			break;
		}
		encode_hex_line(mux->reply, received(mux));
		if (write_all(STDOUT_FILENO, mux->reply->data, mux->reply->len))
			complain("cannot write the output: %m");
	}
	if (problem)
		complain("line %zu: %s", reader.line, problem);
}

/* Closing the client gives each server the rest of its slots, and runs none that no one sees. */
static void finish(struct mux *mux)
{
	close(mux->client);
	mux->client = -1;
	while (step(mux))
		;
	for (size_t i = 0; i < mux->plan.n_oracles; i++)
		backend_wait(&mux->backends[i]);
}

static void run_mux(const struct args *args)
{
	static struct mux mux;

	require(args, OPT_ORACLE);
	reserve_stdin();
	for (size_t i = 0; i < args->count[OPT_ORACLE]; i++)
		parse_oracle(&mux, i, args->values[OPT_ORACLE][i]);
	plan_read_options(&mux.plan, args);

	catch_sigpipe();
	/* If this were inherited as ignored, the commands' exit statuses would be lost. */
	signal(SIGCHLD, SIG_DFL);
	create(&mux, option(args, OPT_SKIP) ? SKPRF_MUX_SKIP : 0);
	answer_queries(&mux);
	finish(&mux);
}

const struct command mux_command = {
	.name = "mux",
	.summary = "answer queries in any order while calling oracles in a fixed one",
	.help = "Usage: skprf mux [--weights W,W,... | --costs C,C,...] [--skip]\n"
		"                 --oracle BUDGET:BACKEND...\n\n"
		"Read lines 'ORACLE HEX', and print each answer at once as a line of hex.\n"
		"Whatever is asked, the oracles are called in the schedule's order; the slots\n"
		"that no query takes are dummies, with empty input.  Timing is not hidden.\n\n"
		"  --oracle BUDGET:BACKEND\n"
		"                     the next oracle, counting from 0, and its most queries\n"
		PLAN_HELP
		"  --skip             make no dummies, for oracles with state; hides nothing\n"
		"\nBACKEND is one of:\n"
		"  hash:H             a hash that 'skprf info' lists\n"
		"  prf:H:SRC,SRC,...  the PRF with these shares, as in 'skprf derive --help'\n"
		"  exec:COMMAND       run by sh -c; for each slot it reads one line of hex, and\n"
		"                     writes one without buffering it\n",
	.options = PLAN_OPTIONS | OPT(SKIP) | OPT(ORACLE),
	.run = run_mux,
};
