// SPDX-License-Identifier: MIT
/* Writing output whole, or failing. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli.h"

/* Returns 0, or -1 with errno set. */
int write_all(int fd, const void *data, size_t len)
{
	struct pollfd writable = { .fd = fd, .events = POLLOUT };

	for (size_t done = 0; done < len;) {
		ssize_t written = write(fd, (const char *)data + done, len - done);

		if (written >= 0)
			done += written;
		else if (errno == EAGAIN || errno == EINTR)
			poll(&writable, 1, -1);
		else
			return -1;
	}
	return 0;
}

static void do_nothing(int number)
{
	(void)number;
}

/* Makes a broken pipe an error to report.  Unlike SIG_IGN, a handler ends at exec. */
void catch_sigpipe(void)
{
	signal(SIGPIPE, do_nothing);
}

/* The old file, if any, stays until the new one is complete and on the disk. */
static void replace_file(const char *path, const void *data, size_t len, mode_t mode)
{
	const char *slash = strrchr(path, '/');
	int folder_len = slash ? slash + 1 - path : 0;
	sigset_t all, before;
	char *temporary;
	int fd;

	if (asprintf(&temporary, "%.*s.skprf.XXXXXX", folder_len, path) < 0)
		die("out of memory");
	/* No signal may leave the temporary file behind. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	fd = mkostemp(temporary, O_CLOEXEC);
	if (fd < 0)
		die("cannot create '%s': %m", path);
	if (fchmod(fd, mode) || write_all(fd, data, len) || fsync(fd) || close(fd) ||
	    rename(temporary, path)) {
		complain("cannot write '%s': %m", path);
		unlink(temporary);
		exit(EXIT_FAILURE);
	}
	sigprocmask(SIG_SETMASK, &before, NULL);
	free(temporary);
}

/* A pipe or a character device is written to, since renaming over it would destroy it. */
void save_file(const char *path, const void *data, size_t len, mode_t mode)
{
	struct stat status;
	int fd;

	if (!strcmp(path, "-") || !strcmp(path, "/dev/stdout")) {
		if (write_all(STDOUT_FILENO, data, len))
			die("cannot write the output: %m");
	} else if (lstat(path, &status) || S_ISREG(status.st_mode)) {
		replace_file(path, data, len, mode);
	} else if (!stat(path, &status) && (S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode))) {
		fd = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
		if (fd < 0 || write_all(fd, data, len) || close(fd))
			die("cannot write '%s': %m", path);
	} else {
		die("cannot write '%s': it is a folder, a symbolic link or a special file", path);
	}
}
