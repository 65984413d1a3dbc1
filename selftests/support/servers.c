// SPDX-License-Identifier: GPL-2.0
/*
 * Server processes.  Starting one is slow under emulation, so each lives for
 * many runs and gets its descriptors over a UNIX socket.
 */
#include <errno.h>
#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

#include "mux.h"

void server_function(unsigned int oracle, __u8 *state, struct message *message)
{
	__u8 offset = oracle + 1;

	if (state) {
		*state = *state * 5 + 1 + (message->len ? message->data[0] : 0);
		offset += *state;
	}
	for (unsigned int i = 0; i < message->len; i++)
		message->data[i] = message->data[i] * 3 + offset;
}

static void record(struct servers *servers, unsigned int oracle, const struct message *request)
{
	unsigned int i = __atomic_fetch_add(&servers->trace_len, 1, __ATOMIC_SEQ_CST);

	REQUIRE(i < MAX_TRACE);
	servers->trace[i].oracle = oracle;
	servers->trace[i].request = *request;
}

/* After the first request, each call answers one and fetches the next. */
static int serve_run(struct servers *servers, unsigned int oracle, int fd)
{
	struct message message;
	struct skprf_exchange_args args = exchange(0, NULL, 0, message.data, sizeof(message.data));
	__u8 state = 0;
	int err;

	for (;;) {
		while ((err = call(fd, SKPRF_IOC_SERVE, &args)) == -EINTR)
			__atomic_fetch_add(&servers->interruptions, 1, __ATOMIC_RELAXED);
		if (err)
			return err;
		message.slot = args.slot;
		message.len = args.receive_len;
		record(servers, oracle, &message);
		server_function(oracle, servers->stateful ? &state : NULL, &message);
		args = exchange(0, message.data, message.len, message.data, sizeof(message.data));
	}
}

static void server_process(struct servers *servers, unsigned int oracle, int socket)
{
	int fd;

	while ((fd = receive_descriptor(socket)) >= 0) {
		servers->ends[oracle] = serve_run(servers, oracle, fd);
		close(fd);
		REQUIRE_EQ(1, TEMP_FAILURE_RETRY(write(socket, "", 1)));
	}
	_exit(0);
}

struct servers *servers_start(void)
{
	struct servers *servers = shared_buffer(sizeof(*servers));

	/* The servers inherit this, so that a test can interrupt them. */
	catch_signal(SIGUSR1, 0);
	for (int i = 0; i < MAX_SERVERS; i++) {
		int pair[2];
		pid_t pid;

		REQUIRE(!socketpair(AF_UNIX, SOCK_SEQPACKET, 0, pair));
		pid = spawn();
		if (!pid)
			server_process(servers, i, pair[1]);
		close(pair[1]);
		servers->pids[i] = pid;
		servers->sockets[i] = pair[0];
	}
	return servers;
}

void servers_take(struct servers *servers, struct mux *mux)
{
	servers->trace_len = 0;
	for (unsigned int i = 0; i < mux->n_oracles && i < MAX_SERVERS; i++) {
		if (mux->servers[i] < 0)
			continue;
		send_descriptor(servers->sockets[i], mux->servers[i]);
		close(mux->servers[i]);
		mux->servers[i] = -1;
		servers->busy[i] = true;
	}
}

void servers_wait(struct servers *servers)
{
	char done;

	for (int i = 0; i < MAX_SERVERS; i++) {
		if (servers->busy[i])
			REQUIRE_EQ(1, TEMP_FAILURE_RETRY(read(servers->sockets[i], &done, 1)));
		servers->busy[i] = false;
	}
}

void servers_stop(struct servers *servers)
{
	for (int i = 0; i < MAX_SERVERS; i++) {
		kill_and_reap(servers->pids[i]);
		close(servers->sockets[i]);
	}
}
