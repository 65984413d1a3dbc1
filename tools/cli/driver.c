// SPDX-License-Identifier: MIT
/* A driver: the server of one oracle, which passes each request to that oracle's command. */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "driver.h"

/* Returns true once every slot has been answered. */
static bool serve(struct backend *backend, int server)
{
	struct skprf_message request = new_message();
	struct buffer *answer = buffer_new();
	int err = skprf_server_fetch(server, &request, &library_error);

	while (err != -ENODATA) {
		if (!err) {
			if (!backend_ask(backend, bytes_in(&request), answer))
				return false;
			err = skprf_server_answer(server, bytes_of(answer), &request,
						  &library_error);
		} else if (err == -EAGAIN || err == -EINTR) {
			if (!backend_idle(backend, server))
				return false;
			err = skprf_server_fetch(server, &request, &library_error);
		} else {
			return backend_fail(backend, library_error.text);
		}
	}
	return true;
}

/* The byte that says so stays in the pipe, for the other drivers. */
static bool run_was_good(int verdict)
{
	struct pollfd pipe = { .fd = verdict, .events = POLLIN };

	poll_until(&pipe, 1, NO_DEADLINE);
	return pipe.revents & POLLIN;
}

/* The caller has blocked all signals, so that the driver lives to clean up. */
void drive(struct backend *backend, int server, const sigset_t *mask)
{
	bool behaved = backend_start(backend, mask) && serve(backend, server) &&
		       backend_finish(backend);

	close(server);
	close(backend->reports);
	if (!behaved || !run_was_good(backend->verdict))
		process_stop(&backend->process);
	exit(EXIT_SUCCESS);
}
