// SPDX-License-Identifier: MIT
/* Running the command of an exec: backend, and holding it to one answer a slot. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "backend.h"

/* How long a command that has failed gets to exit by itself. */
#define GRACE_MS	1000
#define POLL_MS		10

#define TOO_MANY_LINES "wrote more than one line for a slot"

void backend_start(struct backend *backend)
{
	char * const argv[] = { "sh", "-c", backend->command, NULL };
	posix_spawn_file_actions_t actions;
	int input[2], output[2];

	if (pipe2(input, O_CLOEXEC) || pipe2(output, O_CLOEXEC) ||
	    fcntl(input[1], F_SETFL, O_NONBLOCK))
		die("oracle %u: cannot make a pipe: %m", backend->oracle);
	errno = posix_spawn_file_actions_init(&actions) ?:
		posix_spawn_file_actions_adddup2(&actions, input[0], STDIN_FILENO) ?:
		posix_spawn_file_actions_adddup2(&actions, output[1], STDOUT_FILENO) ?:
		posix_spawn(&backend->pid, "/bin/sh", &actions, NULL, argv, environ);
	if (errno)
		die("oracle %u: cannot run /bin/sh: %m", backend->oracle);
	posix_spawn_file_actions_destroy(&actions);
	close(input[0]);
	close(output[1]);
	backend->input = input[1];
	backend->output = (struct lines) { .fd = output[0], .input = buffer_new() };
}

void backend_end_input(struct backend *backend)
{
	if (backend->input >= 0)
		close(backend->input);
	backend->input = -1;
}

static void complain_of_exit(const struct backend *backend, int status, const char *when)
{
	if (WIFSIGNALED(status))
		complain("oracle %u: its command was killed by signal %d %s", backend->oracle,
			 WTERMSIG(status), when);
	else
		complain("oracle %u: its command exited with status %d %s", backend->oracle,
			 WEXITSTATUS(status), when);
}

/* Stops a command that has failed.  Returns whether it exited by itself, with @status. */
static bool stop(struct backend *backend, int *status)
{
	pid_t pid = backend->pid;

	backend->pid = 0;
	backend_end_input(backend);
	close(backend->output.fd);
	for (int waited = 0; waited < GRACE_MS; waited += POLL_MS) {
		if (waitpid(pid, status, WNOHANG) == pid)
			return true;
		poll(NULL, 0, POLL_MS);
	}
	kill(pid, SIGKILL);
	waitpid(pid, status, 0);
	return false;
}

static bool misbehaved(struct backend *backend, const char *how, const char *detail)
{
	int status;

	complain("oracle %u: its command %s%s", backend->oracle, how, detail);
	stop(backend, &status);
	return false;
}

static bool left_early(struct backend *backend)
{
	int status;

	if (stop(backend, &status))
		complain_of_exit(backend, status, "before answering every slot");
	else
		complain("oracle %u: its command closed its output before answering every slot",
			 backend->oracle);
	return false;
}

/* Reads while it writes: a filter fills its output before it has read a long line. */
static int send_line(struct backend *backend, const struct buffer *line)
{
	struct lines *output = &backend->output;

	for (size_t done = 0; done < line->len && !output->ended;) {
		ssize_t written = write(backend->input, line->data + done, line->len - done);
		struct pollfd fds[] = {
			{ .fd = backend->input, .events = POLLOUT },
			{ .fd = output->fd, .events = POLLIN },
		};

		if (written >= 0)
			done += written;
		else if (errno != EAGAIN)
			break;	/* It reads no more; whether it answers will show. */
		else if (poll(fds, 2, -1) > 0 && fds[1].revents && lines_fill(output))
			return -1;
	}
	return 0;
}

static bool has_unread_output(const struct backend *backend)
{
	return backend->output.start < backend->output.input->len;
}

/* Returns false after complaining and stopping the command. */
bool backend_ask(struct backend *backend, struct skprf_bytes request, struct buffer *answer)
{
	struct lines *output = &backend->output;
	struct problem problem;
	uint32_t end;
	int err;

	encode_hex_line(answer, request);
	err = send_line(backend, answer);
	while (!err && !lines_take(output, answer, '\n', &end) && !output->ended)
		err = lines_fill(output);
	if (err)
		return misbehaved(backend, "cannot be read: ", strerror(errno));
	/* A line without its end may be half of an answer. */
	if (!end)
		return left_early(backend);
	if (has_unread_output(backend))
		return misbehaved(backend, TOO_MANY_LINES, "");
	if (!decode_hex(answer, &problem))
		return misbehaved(backend, "answered with ", problem.what);
	if (answer->len > SKPRF_MAX_MESSAGE_SIZE)
		return misbehaved(backend, "answered with more than 64 KiB", "");
	return true;
}

/* Waits for the end of a command whose input has ended. */
void backend_wait(struct backend *backend)
{
	int status;

	if (!backend->pid)
		return;
	if (!lines_fill(&backend->output) && has_unread_output(backend))
		misbehaved(backend, TOO_MANY_LINES, "");
	else if (waitpid(backend->pid, &status, 0) < 0)
		complain("oracle %u: cannot wait for its command: %m", backend->oracle);
	else if (status)
		complain_of_exit(backend, status, "after its last slot");
}
