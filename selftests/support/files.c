// SPDX-License-Identifier: GPL-2.0
/* Descriptors, and the small files of /proc and /sys. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support.h"

void set_nonblocking(int fd, bool on)
{
	REQUIRE(!fcntl(fd, F_SETFL, on ? O_NONBLOCK : 0));
}

int poll_now(int fd)
{
	struct pollfd entry = { .fd = fd, .events = POLLIN | POLLOUT };

	REQUIRE(TEMP_FAILURE_RETRY(poll(&entry, 1, 0)) >= 0);
	return entry.revents;
}

int count_descriptors(void)
{
	DIR *folder = opendir("/proc/self/fd");
	int count = 0;

	REQUIRE(folder);
	while (readdir(folder))
		count++;
	closedir(folder);
	return count;
}

void write_file(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY);

	REQUIRE(fd >= 0);
	REQUIRE(write(fd, text, strlen(text)) == (ssize_t)strlen(text));
	close(fd);
}

char *read_file(const char *path, char *text, size_t size)
{
	int fd = open(path, O_RDONLY);
	ssize_t len = 0, step;

	REQUIRE(fd >= 0);
	while ((step = read(fd, text + len, size - 1 - len)) > 0)
		len += step;
	REQUIRE(!step);
	close(fd);
	text[len] = '\0';
	return text;
}

long long read_number(const char *path, const char *label)
{
	char text[8192], *found = strstr(read_file(path, text, sizeof(text)), label);

	REQUIRE(found && *found);
	return strtoll(found + strlen(label), NULL, 10);
}
