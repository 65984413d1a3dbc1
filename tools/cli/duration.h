/* SPDX-License-Identifier: MIT */
/* Durations on the command line, and deadlines.  Both are in nanoseconds. */
#ifndef SKPRF_DURATION_H
#define SKPRF_DURATION_H

#include <poll.h>

#include "cli.h"

#define SECOND		UINT64_C(1000000000)
#define NO_DEADLINE	UINT64_MAX

struct duration {
	uint64_t ns;		/* 0 if the option was not given */
	const char *text;	/* as it was written */
};

struct duration duration_option(const struct args *args, enum option which);
uint64_t now(void);
int poll_until(struct pollfd *fds, size_t n_fds, uint64_t deadline);

#endif /* SKPRF_DURATION_H */
