/* SPDX-License-Identifier: MIT */
/* An exec: backend: a command that answers one line of hex with another. */
#ifndef SKPRF_BACKEND_H
#define SKPRF_BACKEND_H

#include "order.h"
#include "process.h"

/* What a backend's driver tells the client's process.  It fits one atomic write to a pipe. */
struct report {
	enum report_kind {
		REPORT_WAITING,	/* the command is slow, and may be stuck */
		REPORT_BROKEN,	/* it failed with slots left, which ends the run */
		REPORT_BAD_END,	/* it failed after its last slot */
	} kind;
	char text[252];
};

struct backend {
	/* The caller sets these. */
	unsigned int oracle;
	char *command;
	bool has_one_slot;
	struct duration timeout;
	int reports;		/* takes each struct report */
	int verdict;		/* cancels any wait when it becomes readable */

	struct process process;
	struct order order;
	struct buffer *request;	/* as a line of hex */
	size_t sent;		/* so many bytes of that */
	bool was_asked;
	bool is_deaf;		/* no process holds its input any more */
	bool is_streaming;	/* it begins its answers while it still reads */
	bool is_finishing;
	bool was_slow;
};

/* These return false if the run was cancelled, or after they have reported a failure. */
bool backend_start(struct backend *backend, const sigset_t *mask);
bool backend_idle(struct backend *backend, int server);
bool backend_ask(struct backend *backend, struct skprf_bytes request, struct buffer *answer);
bool backend_finish(struct backend *backend);
bool backend_fail(struct backend *backend, const char *cause);

#endif /* SKPRF_BACKEND_H */
