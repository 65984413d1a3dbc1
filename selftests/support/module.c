// SPDX-License-Identifier: GPL-2.0
/* Loading and unloading modules, without the cost of a process each time. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "module.h"
#include "support.h"

/* 10 ms apart, so a minute in all */
#define UNLOAD_TRIES	6000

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

static int remove_module(const char *name)
{
	return syscall(SYS_delete_module, name, O_NONBLOCK) ? -errno : 0;
}

int try_unload_module(void)
{
	return remove_module("skprf");
}

/*
 * A reference may outlast its user: the crypto manager tests a new algorithm in a
 * thread of its own, and keys are destroyed by a garbage collector.
 */
int unload_module(const char *name)
{
	int err, tries = UNLOAD_TRIES;

	while ((err = remove_module(name)) == -EWOULDBLOCK && --tries)
		usleep(10000);
	return err;
}

int module_references(void)
{
	return read_number("/sys/module/skprf/refcnt", "");
}
