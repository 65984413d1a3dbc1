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
#include "files.h"

static const char *error_note = "";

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

/* From now on, a failure to save a file also says what has been done already. */
void add_to_write_errors(const char *note)
{
	error_note = note;
}

bool is_stdout(const char *path)
{
	return !strcmp(path, "-") || !strcmp(path, "/dev/stdout");
}

/* These are written to, since renaming over a pipe or a device would destroy it. */
bool is_stream(const char *path)
{
	struct stat status;

	return is_stdout(path) ||
	       (!stat(path, &status) && (S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode)));
}

static const char *base_name(const char *path)
{
	const char *slash = strrchr(path, '/');

	return slash ? slash + 1 : path;
}

/* The caller frees the result. */
static char *beside(const char *path, const char *name)
{
	char *result;

	if (asprintf(&result, "%.*s%s", (int)(base_name(path) - path), path, name) < 0)
		die("out of memory");
	return result;
}

static bool is_same_inode(const char *a, const char *b)
{
	struct stat first, second;

	return !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
	       first.st_ino == second.st_ino;
}

/* Whether two paths lead to one regular file, which need not exist yet. */
bool is_same_file(const char *a, const char *b)
{
	char *folder_a, *folder_b;
	bool same;

	if (is_stream(a) || is_stream(b))
		return false;
	if (strcmp(base_name(a), base_name(b)))
		return is_same_inode(a, b);

	folder_a = beside(a, ".");
	folder_b = beside(b, ".");
	same = is_same_inode(folder_a, folder_b) || is_same_inode(a, b);
	free(folder_a);
	free(folder_b);
	return same;
}

/* The old file, if any, stays until the new one is complete and on the disk. */
static void replace_file(const char *path, const void *data, size_t len, mode_t mode,
			 bool is_rehearsal)
{
	sigset_t all, before;
	struct stat status;
	char *temporary;
	int fd;

	if (!*path)
		die("the name of the file to write is empty");
	if (lstat(path, &status) && errno == ENAMETOOLONG)
		die("cannot write %s: %m%s", shown_path(path), error_note);
	if (!lstat(path, &status) && !S_ISREG(status.st_mode))
		die("cannot write %s: it is a folder, a symbolic link or a special file%s",
		    shown_path(path), error_note);

	/* No signal may leave the temporary file behind. */
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);
	temporary = beside(path, ".skprf.XXXXXX");
	fd = mkostemp(temporary, O_CLOEXEC);
	if (fd < 0)
		die("cannot create %s: %m%s", shown_path(path), error_note);
	if (fchmod(fd, mode) || write_all(fd, data, len) || fsync(fd) || close(fd) ||
	    (is_rehearsal ? unlink(temporary) : rename(temporary, path))) {
		complain("cannot write %s: %m%s", shown_path(path), error_note);
		unlink(temporary);
		exit(EXIT_FAILURE);
	}
	sigprocmask(SIG_SETMASK, &before, NULL);
	free(temporary);
}

/* Fails as save_file() would on a path that is no stream, but changes nothing. */
void rehearse_save(const char *path, const void *data, size_t len)
{
	replace_file(path, data, len, 0600, true);
}

void save_file(const char *path, const void *data, size_t len, mode_t mode)
{
	if (is_stdout(path)) {
		if (write_all(STDOUT_FILENO, data, len))
			die("cannot write the output: %m%s", error_note);
	} else if (is_stream(path)) {
		int fd = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);

		if (fd < 0 || write_all(fd, data, len) || close(fd))
			die("cannot write %s: %m%s", shown_path(path), error_note);
	} else {
		replace_file(path, data, len, mode, false);
	}
}
