// SPDX-License-Identifier: GPL-2.0
/* Loading and unloading skprf.ko, without the cost of a process each time. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "support.h"

#define UNLOAD_TRIES	1000

int load_module(void)
{
	static char path[PATH_MAX];
	int fd, err;

	if (!*path) {
		FILE *modinfo = popen("modinfo -n skprf", "r");

		REQUIRE(modinfo && fscanf(modinfo, "%4095s", path) == 1);
		pclose(modinfo);
	}
	fd = open(path, O_RDONLY);
	REQUIRE(fd >= 0);
	err = syscall(SYS_finit_module, fd, "", 0) ? -errno : 0;
	close(fd);
	return err;
}

int try_unload_module(void)
{
	return syscall(SYS_delete_module, "skprf", O_NONBLOCK) ? -errno : 0;
}

/* The thread that tests a template's new instance may outlast its first user. */
int unload_module(void)
{
	int err, tries = UNLOAD_TRIES;

	while ((err = try_unload_module()) == -EWOULDBLOCK && --tries)
		usleep(10000);
	return err;
}

int module_references(void)
{
	return read_number("/sys/module/skprf/refcnt", "");
}
