// SPDX-License-Identifier: GPL-2.0
/* Raw ioctls. */
#include <errno.h>
#include <fcntl.h>
#include <sys/ioctl.h>

#include "support.h"

int open_device(void)
{
	int fd = open("/dev/skprf", O_RDWR | O_CLOEXEC);

	REQUIRE(fd >= 0);
	return fd;
}

int call(int fd, unsigned int command, const void *args)
{
	int ret = ioctl(fd, command, args);

	return ret < 0 ? -errno : ret;
}

struct skprf_status_args get_status(int fd, struct skprf_counters *counters,
				    unsigned int capacity)
{
	struct skprf_status_args args = {
		.counters = ptr_to_u64(counters),
		.capacity = capacity,
	};

	REQUIRE_EQ(0, call(fd, SKPRF_IOC_STATUS, &args));
	return args;
}
