// SPDX-License-Identifier: MIT
/* Durations, written like 250us or 1.5s, and waiting until a deadline. */
#include <errno.h>
#include <math.h>
#include <string.h>
#include <time.h>

#include "duration.h"

static const struct {
	const char *name;
	double ns;
} units[] = {
	{ "ns", 1 }, { "us", 1e3 }, { "ms", 1e6 }, { "s", 1e9 },
	{ "m", 60e9 }, { "min", 60e9 }, { "h", 3600e9 },
};

/* A double cannot overflow into the valid range, and holds all of that range exactly. */
static bool parse_duration(const char *text, double *ns)
{
	const char *unit = text + strspn(text, "0123456789.");
	const char *number = strndupa(text, unit - text);

	for (size_t i = 0; i < ARRAY_SIZE(units); i++) {
		if (!strcmp(unit, units[i].name) && parse_real(number, ns)) {
			*ns = round(*ns * units[i].ns);
			return true;
		}
	}
	return false;
}

struct duration duration_option(const struct args *args, enum option which)
{
	const char *text = option(args, which);
	double ns;

	if (!text)
		return (struct duration) {};
	if (!parse_duration(text, &ns))
		usage_error("%s must be a number and a unit, like 250us, 20ms, 1.5s or 2m, not %s",
			    option_name(which), shown(text));
	if (ns < SKPRF_MIN_PACE_NS || ns > SKPRF_MAX_PACE_NS)
		usage_error("%s must be from 1us to 1h, not %s", option_name(which), shown(text));
	return (struct duration) { ns, text };
}

uint64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * SECOND + time.tv_nsec;
}

/* Returns how many descriptors are ready.  It looks once even if @deadline has passed. */
int poll_until(struct pollfd *fds, size_t n_fds, uint64_t deadline)
{
	int ready;

	do {
		uint64_t start = now(), left = deadline > start ? deadline - start : 0;
		struct timespec limit = { .tv_sec = left / SECOND, .tv_nsec = left % SECOND };

		ready = ppoll(fds, n_fds, deadline == NO_DEADLINE ? NULL : &limit, NULL);
	} while (ready < 0 && errno == EINTR);
	if (ready < 0)
		die("cannot wait for the oracles: %m");
	return ready;
}
