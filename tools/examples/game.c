// SPDX-License-Identifier: MIT
/*
 * The distinguishing game of Don, Fehr and Huang (TCC 2022), multiplexed.
 *
 * A client may ask a hash H and the split-key PRF F, and picks each move by the
 * answers so far.  A third oracle, S, is served by another process, which notes
 * the slot of every call that it gets.  Two clients play differently, and S
 * notes the same calls both times.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include <skprf.h>

enum { H, F, S, N_ORACLES };

#define MOVES		6
#define TEXT_SIZE	256

struct game {
	char moves[TEXT_SIZE];	/* the client's view */
	char trace[TEXT_SIZE];	/* the server's */
	struct skprf_counters counters[N_ORACLES];
};

static const char names[] = "HFS";
static struct skprf_error error;

static int must(int ret)
{
	if (ret < 0) {
		fprintf(stderr, "game: %s\n", error.text);
		exit(1);
	}
	return ret;
}

static int must_system(int ret)
{
	if (ret < 0) {
		perror("game");
		exit(1);
	}
	return ret;
}

/* S flips every bit of a request.  It is not told which ones are dummies. */
static void serve(int server, int trace)
{
	unsigned char data[32];
	struct skprf_message request = { .data = data, .size = sizeof(data) };
	int ret = skprf_server_fetch(server, &request, &error);

	while (ret != -ENODATA) {
		must(ret);
		must_system(dprintf(trace, " %ju", request.slot));
		for (size_t i = 0; i < request.len; i++)
			data[i] = ~data[i];
		ret = skprf_server_answer(server, (struct skprf_bytes) { data, request.len },
					  &request, &error);
	}
}

/* Each answer is the next query, and its first byte picks the next oracle. */
static void ask(int client, const char *opening, struct game *game)
{
	struct skprf_bytes query = { opening, strlen(opening) };
	unsigned char data[32];
	struct skprf_message answer = { .data = data, .size = sizeof(data) };
	unsigned int oracle = H;
	size_t len = 0;

	for (int move = 0; move < MOVES; move++) {
		int ret = skprf_client_query(client, oracle, query, &answer, &error);

		/* A query past its budget changes nothing: try the next oracle. */
		while (ret == -EDQUOT) {
			oracle = (oracle + 1) % N_ORACLES;
			ret = skprf_client_query(client, oracle, query, &answer, &error);
		}
		must(ret);
		len += snprintf(game->moves + len, TEXT_SIZE - len, " %c@%ju", names[oracle],
				answer.slot);
		query = (struct skprf_bytes) { data, answer.len };
		oracle = data[0] % N_ORACLES;
	}
	must(skprf_client_finish(client, &error));
	must(skprf_status(client, NULL, game->counters, N_ORACLES, &error));
}

static void play(int device, const char *opening, struct game *game)
{
	/* Fixed, so that the game repeats.  Real shares are secret and random. */
	static const struct skprf_share shares[] = {
		{ .data = "the first share of the example", .len = 30 },
		{ .data = "the other share of the example", .len = 30 },
	};
	static const struct skprf_oracle oracles[] = {
		[H] = { .budget = { 4, 1 }, .kind = SKPRF_ORACLE_HASH, .hash = SKPRF_HASH_SHA256 },
		[F] = { .budget = { 3, 1 }, .kind = SKPRF_ORACLE_PRF, .hash = SKPRF_HASH_SHA256,
			.shares = shares, .n_shares = 2 },
		[S] = { .budget = { 2, 1 }, .kind = SKPRF_ORACLE_SERVER },
	};
	int servers[N_ORACLES], trace[2], client, status;

	client = must(skprf_mux_create(device, oracles, N_ORACLES, 0, servers, &error));
	must_system(pipe(trace));
	if (!must_system(fork())) {
		/* Each side drops the other's descriptor, or it would never see it close. */
		close(client);
		serve(servers[S], trace[1]);
		_exit(0);
	}
	close(servers[S]);
	close(trace[1]);
	ask(client, opening, game);
	close(client);

	must_system(wait(&status));
	if (status)
		exit(1);
	must_system(read(trace[0], game->trace, TEXT_SIZE - 1));
	close(trace[0]);
}

static unsigned int calls(const struct game *game, int oracle)
{
	return game->counters[oracle].queries + game->counters[oracle].dummies;
}

int main(void)
{
	static const char * const clients[] = { "alice", "bob" };
	int device = must(skprf_open(&error));
	struct game games[2] = {};
	int traces_differ;

	for (int i = 0; i < 2; i++)
		play(device, clients[i], &games[i]);
	for (int i = 0; i < 2; i++) {
		printf("%s asks (oracle@slot):%s\n", clients[i], games[i].moves);
		printf("  calls: H %u, F %u, S %u; S is called in slots%s\n", calls(&games[i], H),
		       calls(&games[i], F), calls(&games[i], S), games[i].trace);
	}

	traces_differ = strcmp(games[0].trace, games[1].trace);
	for (int oracle = 0; oracle < N_ORACLES; oracle++)
		traces_differ |= calls(&games[0], oracle) != calls(&games[1], oracle);
	if (traces_differ || !strcmp(games[0].moves, games[1].moves)) {
		fprintf(stderr, "game: %s\n",
			traces_differ ? "the traces differ" : "the clients chose alike");
		return 1;
	}
	printf("different choices, one trace\n");
	return 0;
}
