// SPDX-License-Identifier: MIT
/*
 * Starting the drivers, hearing from them, and ending them.
 *
 * Each exec: backend has a process of its own, so that nothing that holds up the
 * client can hold up a slot.  All drivers share two pipes with the client's process.
 * One carries their reports, and ends when all are done.  The other carries the
 * verdict: a byte for a good run.  If it ends without one, even because the client's
 * process was killed, each driver kills all that its command started.
 */
#include <fcntl.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "driver.h"

/* Static, because a signal handler needs it. */
static struct {
	pid_t pids[SKPRF_MAX_ORACLES];	/* 0 for an oracle without a driver */
	int reports;			/* -1 after the last */
	int verdict;			/* -1 once it is given */
	bool is_broken;
	bool told_of_waiting;
	struct report bad_end;		/* the first */
} drivers = { .reports = -1, .verdict = -1 };

static void close_pipes(void)
{
	close_once(&drivers.verdict);
	close_once(&drivers.reports);
}

/* Dies of the signal as it would have, but only when the commands are gone. */
static void interrupt(int signal)
{
	close_pipes();
	for (size_t i = 0; i < SKPRF_MAX_ORACLES; i++)
		if (drivers.pids[i])
			waitpid(drivers.pids[i], NULL, 0);
	raise(signal);
}

static void catch_interruptions(void)
{
	static const int signals[] = { SIGHUP, SIGINT, SIGQUIT, SIGTERM };
	struct sigaction action = { .sa_handler = interrupt, .sa_flags = SA_RESETHAND }, old;

	sigfillset(&action.sa_mask);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		if (!sigaction(signals[i], NULL, &old) && old.sa_handler != SIG_IGN)
			sigaction(signals[i], &action, NULL);
}

/* The servers of earlier oracles are closed already. */
static void start_driver(const struct mux *mux, struct backend *backend, const sigset_t *mask)
{
	unsigned int oracle = backend->oracle;
	pid_t pid = fork();

	if (pid < 0)
		die("oracle %u: cannot start a process: %m", oracle);
	if (pid) {
		drivers.pids[oracle] = pid;
		close(mux->servers[oracle]);
		return;
	}
	close_pipes();
	close(mux->client);
	for (size_t i = oracle + 1; i < mux->plan.n_oracles; i++)
		if (mux->commands[i])
			close(mux->servers[i]);
	drive(backend, mux->servers[oracle], mask);
}

/* Takes over the servers' descriptors. */
void drivers_start(const struct mux *mux)
{
	struct skprf_counters counters[SKPRF_MAX_ORACLES];
	int reports[2], verdict[2];
	sigset_t all, mask;

	must(skprf_status(mux->client, NULL, counters, ARRAY_SIZE(counters), &library_error));
	/* The prctl keeps the commands out of this process's memory and /proc/PID/fd. */
	if (pipe2(reports, O_CLOEXEC) || pipe2(verdict, O_CLOEXEC) ||
	    fcntl(reports[0], F_SETFL, O_NONBLOCK) || prctl(PR_SET_DUMPABLE, 0UL))
		die("cannot prepare to run the commands: %m");
	drivers.reports = reports[0];
	drivers.verdict = verdict[1];

	/* If this were inherited as ignored, the exit statuses would be lost. */
	signal(SIGCHLD, SIG_DFL);
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &mask);
	for (unsigned int i = 0; i < mux->plan.n_oracles; i++) {
		struct backend backend = {
			.oracle = i,
			.command = mux->commands[i],
			.has_one_slot = counters[i].slots == 1,
			.timeout = mux->timeout,
			.reports = reports[1],
			.verdict = verdict[0],
		};

		if (backend.command)
			start_driver(mux, &backend, &mask);
	}
	close(reports[1]);
	close(verdict[0]);
	catch_interruptions();
	sigprocmask(SIG_SETMASK, &mask, NULL);
}

static void heed(const struct report *report)
{
	switch (report->kind) {
	case REPORT_WAITING:
		if (!drivers.told_of_waiting && isatty(STDERR_FILENO))
			fprintf(stderr, "skprf: %s (--timeout sets a limit)\n", report->text);
		drivers.told_of_waiting = true;
		break;
	case REPORT_BROKEN:
		drivers.is_broken = true;
		close_once(&drivers.verdict);
		complain("%s", report->text);
		break;
	case REPORT_BAD_END:
		/* The other oracles can still answer, so the complaint waits. */
		if (!*drivers.bad_end.text)
			drivers.bad_end = *report;
		break;
	}
}

/* Does not wait.  A driver reports before it leaves the run, so the cause comes first. */
void drivers_read_reports(void)
{
	struct report report;
	ssize_t len;

	if (drivers.reports < 0)
		return;
	while ((len = read(drivers.reports, &report, sizeof(report))) == sizeof(report))
		heed(&report);
	if (!len)
		close_once(&drivers.reports);
}

/* Waits for a report or for @fd, and returns whether @fd is readable. */
static bool wait_once(int fd)
{
	struct pollfd fds[] = {
		{ .fd = fd, .events = POLLIN },
		{ .fd = drivers.reports, .events = POLLIN },
	};

	poll_until(fds, ARRAY_SIZE(fds), NO_DEADLINE);
	if (fds[1].revents)
		drivers_read_reports();
	return fds[0].revents;
}

/* Waits until @fd is readable.  Returns false, after complaining, if a command broke the run. */
bool drivers_wait_for(int fd)
{
	while (!drivers.is_broken && !wait_once(fd))
		;
	return !drivers.is_broken;
}

/* Waits until the commands have had all their slots and have exited, or have been stopped. */
void drivers_finish(void)
{
	while (drivers.reports >= 0)
		wait_once(-1);
	if (*drivers.bad_end.text)
		complain("%s", drivers.bad_end.text);
	if (drivers.verdict >= 0 && !has_complained())
		write_all(drivers.verdict, "", 1);
	close_pipes();
	for (size_t i = 0; i < SKPRF_MAX_ORACLES; i++) {
		int status;

		if (drivers.pids[i] && waitpid(drivers.pids[i], &status, 0) > 0 && status)
			complain("oracle %zu: the process that ran its command has died", i);
	}
}
