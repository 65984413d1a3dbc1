// SPDX-License-Identifier: GPL-2.0
/* SKPRF_IOC_STATUS, which schedules and multiplexers share. */

#include <linux/slab.h>

#include "ioctl.h"
#include "status.h"

static int write_status(const struct skprf_progress *progress,
			const struct skprf_status_args *args,
			struct skprf_status_args __user *uargs)
{
	u32 count = min(args->capacity, progress->n_oracles);

	if (copy_to_user(u64_to_user_ptr(args->counters), progress->oracles,
			 count * sizeof(progress->oracles[0])) ||
	    put_user(progress->n_oracles, &uargs->n_oracles) ||
	    put_user(progress->total_slots, &uargs->total_slots) ||
	    put_user(progress->next_slot, &uargs->next_slot))
		return -EFAULT;
	return 0;
}

long skprf_ioctl_status(struct file *file, unsigned int cmd,
			struct skprf_status_args __user *uargs,
			int (*snapshot)(struct file *file,
					struct skprf_progress *progress))
{
	struct skprf_progress *progress;
	struct skprf_status_args args;
	int err;

	err = skprf_read_grown_args(&args, offsetofend(typeof(args), next_slot),
				    sizeof(args), cmd, uargs);
	if (err)
		return err;

	progress = kmalloc(sizeof(*progress), GFP_KERNEL_ACCOUNT);
	if (!progress)
		return -ENOMEM;
	err = snapshot(file, progress) ?: write_status(progress, &args, uargs);
	kfree(progress);
	return err;
}
