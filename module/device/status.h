/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_STATUS_H
#define _SKPRF_STATUS_H

#include "../schedule/schedule.h"

struct file;

long skprf_ioctl_status(struct file *file, unsigned int cmd,
			struct skprf_status_args __user *uargs,
			int (*snapshot)(struct file *file,
					struct skprf_progress *progress));

#endif /* _SKPRF_STATUS_H */
