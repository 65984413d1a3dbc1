// SPDX-License-Identifier: MIT
/* Holding the command of an exec: backend to one timely answer for each slot. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "backend.h"

/* How long a command may be silent before the user is told, or a doubtful line is believed. */
#define PATIENCE (2 * SECOND)

#define TOO_MANY_LINES	"its command wrote more than one line for a slot"
#define UNASKED		"its command wrote before it had read a request"
#define BUFFERING	"does it buffer its input or output?"

static const struct pollfd nothing_else = { .fd = -1 };

static void send_report(const struct backend *backend, enum report_kind kind, const char *text)
{
	struct report report = { .kind = kind };

	snprintf(report.text, sizeof(report.text), "oracle %u: %.220s", backend->oracle, text);
	write_all(backend->reports, &report, sizeof(report));
}

bool backend_fail(struct backend *backend, const char *cause)
{
	send_report(backend, backend->is_finishing ? REPORT_BAD_END : REPORT_BROKEN, cause);
	return false;
}

static __attribute__((__format__(__printf__, 2, 3)))
bool fail(struct backend *backend, const char *format, ...)
{
	struct report report;
	va_list args;

	va_start(args, format);
	vsnprintf(report.text, sizeof(report.text), format, args);
	va_end(args);
	return backend_fail(backend, report.text);
}

static bool fail_by_status(struct backend *backend)
{
	const char *when = backend->is_finishing ? "after its last slot" :
						   "before answering every slot";
	int status = backend->process.status;

	if (WIFSIGNALED(status))
		return fail(backend, "its command was killed by signal %d %s", WTERMSIG(status),
			    when);
	return fail(backend, "its command exited with status %d %s", WEXITSTATUS(status), when);
}

bool backend_start(struct backend *backend, const sigset_t *mask)
{
	struct process *process = &backend->process;

	backend->request = buffer_new();
	if (process_start(process, backend->command, mask) ||
	    order_init(&backend->order, process->input, process->output.fd))
		return fail(backend, "cannot run /bin/sh: %m");
	return true;
}

static size_t bytes_in_pipe(int fd)
{
	int len;

	return ioctl(fd, FIONREAD, &len) ? 0 : len;
}

static bool has_output(const struct backend *backend)
{
	const struct lines *output = &backend->process.output;

	return output->start < output->input->len || bytes_in_pipe(output->fd);
}

/*
 * Sleeps until the command writes or exits, @other is ready, or @deadline has
 * passed.  Then takes in what has happened.
 */
static bool watch(struct backend *backend, struct pollfd other, uint64_t deadline)
{
	struct process *process = &backend->process;
	struct lines *output = &process->output;
	enum { VERDICT, EXITS, OUTPUT, INPUT, OTHER };
	struct pollfd fds[] = {
		[VERDICT] = { .fd = backend->verdict, .events = POLLIN },
		[EXITS] = { .fd = process->exits, .events = POLLIN },
		[OUTPUT] = { .fd = output->ended ? -1 : output->fd, .events = POLLIN },
		[INPUT] = { .fd = backend->is_deaf ? -1 : process->input },
		[OTHER] = other,
	};

	poll_until(fds, ARRAY_SIZE(fds), deadline);
	if (fds[VERDICT].revents)
		return false;
	if (fds[EXITS].revents)
		process_reap(process);
	if (fds[INPUT].revents)
		backend->is_deaf = true;
	if (!fds[OUTPUT].revents)
		return true;
	order_before_read(&backend->order);
	return !lines_fill(output) || fail(backend, "its command cannot be read: %m");
}

/* As watch(), for an answer or an exit that has been awaited from the time @since. */
static bool await(struct backend *backend, struct pollfd other, uint64_t since)
{
	uint64_t deadline = since + (backend->timeout.ns ?: PATIENCE);

	if (backend->was_slow)
		return watch(backend, other, NO_DEADLINE);
	if (now() < deadline || bytes_in_pipe(backend->process.output.fd))
		return watch(backend, other, deadline);

	if (backend->timeout.ns && backend->is_finishing)
		return fail(backend, "its command did not exit within %s of its last slot",
			    backend->timeout.text);
	if (backend->timeout.ns)
		return fail(backend, "its command gave no answer within %s; " BUFFERING,
			    backend->timeout.text);
	send_report(backend, REPORT_WAITING,
		    backend->is_finishing ? "waiting for its command to exit after its last slot" :
					    "waiting for its command to answer; " BUFFERING);
	backend->was_slow = true;
	return true;
}

/*
 * Its children may hold the output open long after it has gone.  One that still
 * holds the input of a command that exited with 0 has taken over its work.
 */
static bool has_left(const struct backend *backend)
{
	const struct process *process = &backend->process;

	return process->output.ended ||
	       (!process->pid && (process->status || backend->is_deaf) &&
		!bytes_in_pipe(process->output.fd));
}

/* A line without its newline may be half of an answer, so it does not count. */
static bool take_line(struct backend *backend, struct buffer *line)
{
	uint32_t end;

	return lines_take(&backend->process.output, line, '\n', &end) && end;
}

static bool decode_answer(struct backend *backend, struct buffer *line)
{
	struct problem problem;

	if (has_output(backend))
		return fail(backend, TOO_MANY_LINES);
	if (!decode_hex(line, &problem))
		return fail(backend, "its command answered with %s", problem.what);
	if (line->len > SKPRF_MAX_MESSAGE_SIZE)
		return fail(backend, "its command answered with more than 64 KiB");
	return true;
}

/* A bad first line gets the same message whether it comes before the first request or after. */
static bool refuse_output(struct backend *backend)
{
	uint64_t deadline = now() + PATIENCE;
	struct buffer *line = buffer_new();

	if (backend->was_asked)
		return fail(backend, TOO_MANY_LINES);
	while (!take_line(backend, line)) {
		if (has_left(backend) || now() >= deadline)
			return fail(backend, UNASKED);
		if (!watch(backend, nothing_else, deadline))
			return false;
	}
	return decode_answer(backend, line) && fail(backend, UNASKED);
}

/* A command with one slot need not read: "echo 00" has no later answer to displace. */
static bool check_silence(struct backend *backend)
{
	return !has_output(backend) || (backend->has_one_slot && !backend->was_asked) ||
	       refuse_output(backend);
}

/* Waits a while for @server.  To have left is no fault until there is another request. */
bool backend_idle(struct backend *backend, int server)
{
	return watch(backend, (struct pollfd) { .fd = server, .events = POLLIN }, NO_DEADLINE) &&
	       check_silence(backend);
}

/* Returns whether there is more to send. */
static bool send_some(struct backend *backend)
{
	const struct buffer *request = backend->request;
	ssize_t written;

	if (backend->is_deaf || backend->sent == request->len)
		return false;
	written = write(backend->process.input, request->data + backend->sent,
			request->len - backend->sent);
	if (written >= 0)
		backend->sent += written;
	else if (errno != EAGAIN)
		backend->is_deaf = true;
	return !backend->is_deaf && backend->sent < request->len;
}

/* Reads while it writes: a filter fills its output before it has read a long line. */
static bool exchange(struct backend *backend, struct buffer *line)
{
	struct pollfd room = { .fd = backend->process.input, .events = POLLOUT };
	uint64_t since = now();

	for (;;) {
		bool is_sending = send_some(backend);

		if (!is_sending && take_line(backend, line))
			return true;
		if (has_left(backend))
			break;
		if (!await(backend, is_sending ? room : nothing_else, since))
			return false;
	}
	if (process_stop(&backend->process))
		return fail_by_status(backend);
	return fail(backend, "its command closed its output before answering every slot");
}

/*
 * A line that began before the request was read is either a stray one, and then
 * the real answer follows, or the answer of a command that works byte by byte.
 */
static bool hold_doubtful_answer(struct backend *backend)
{
	uint64_t deadline = now() + PATIENCE;

	while (!has_output(backend) && !has_left(backend) && now() < deadline)
		if (!watch(backend, nothing_else, deadline))
			return false;
	backend->is_streaming = true;
	return true;
}

bool backend_ask(struct backend *backend, struct skprf_bytes request, struct buffer *answer)
{
	const char *stray = backend->was_asked ? TOO_MANY_LINES : UNASKED;
	bool is_doubtful;

	encode_hex_line(backend->request, request);
	backend->sent = 0;
	order_before_request(&backend->order, backend->request->len);
	if (!check_silence(backend))
		return false;
	is_doubtful = backend->has_one_slot && has_output(backend);
	backend->was_asked = true;
	if (!exchange(backend, answer) || !decode_answer(backend, answer))
		return false;

	if (!backend->has_one_slot && bytes_in_pipe(backend->process.input) >= backend->sent)
		return backend_fail(backend, stray);
	if (is_doubtful || (backend->order.wrote_first && !backend->is_streaming))
		return hold_doubtful_answer(backend) && check_silence(backend);
	return true;
}

/* Waits for the command itself, and not for children that keep its output open. */
bool backend_finish(struct backend *backend)
{
	struct process *process = &backend->process;
	uint64_t since = now();

	backend->is_finishing = true;
	close_once(&process->input);
	while (process->pid && !has_output(backend))
		if (!await(backend, nothing_else, since))
			return false;
	if (has_output(backend))
		return refuse_output(backend);
	return !process->status || fail_by_status(backend);
}
