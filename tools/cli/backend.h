/* SPDX-License-Identifier: MIT */
/* An exec: backend: a command that answers one line of hex with another. */
#ifndef SKPRF_BACKEND_H
#define SKPRF_BACKEND_H

#include "lines.h"

struct backend {
	char *command;
	unsigned int oracle;
	pid_t pid;		/* 0 if it is not running */
	int input;		/* the command's standard input, or -1 */
	struct lines output;
};

void backend_start(struct backend *backend);
bool backend_ask(struct backend *backend, struct skprf_bytes request, struct buffer *answer);
void backend_end_input(struct backend *backend);
void backend_wait(struct backend *backend);

#endif /* SKPRF_BACKEND_H */
