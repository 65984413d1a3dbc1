// SPDX-License-Identifier: GPL-2.0
/* SKPRF_IOC_STATUS and the lines of fdinfo, which schedules and multiplexers share. */

#include <linux/seq_file.h>
#include <linux/slab.h>

#include "ioctl.h"
#include "status.h"

static int write_status(const struct skprf_progress *progress,
			const struct skprf_status_args *args, size_t size,
			struct skprf_status_args __user *uargs)
{
	u32 count = min(args->capacity, progress->n_oracles);

	if (copy_to_user(u64_to_user_ptr(args->counters), progress->oracles,
			 count * sizeof(progress->oracles[0])) ||
	    put_user(progress->n_oracles, &uargs->n_oracles) ||
	    put_user(progress->total_slots, &uargs->total_slots) ||
	    put_user(progress->next_slot, &uargs->next_slot))
		return -EFAULT;

	if (size < offsetofend(struct skprf_status_args, lost_slots))
		return 0;
	return put_user(progress->lost_slots, &uargs->lost_slots);
}

long skprf_ioctl_status(struct file *file, unsigned int cmd,
			struct skprf_status_args __user *uargs,
			skprf_snapshot_t *snapshot)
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
	err = snapshot(file, progress) ?:
	      write_status(progress, &args, _IOC_SIZE(cmd), uargs);
	kfree(progress);
	return err;
}

void skprf_show_state(struct seq_file *out, const char *kind, const char *state)
{
	seq_printf(out, "skprf-kind:\t%s\nskprf-state:\t%s\n", kind, state);
}

/* Shows nothing if no snapshot can be had. */
void skprf_show_progress(struct seq_file *out, struct file *file,
			 skprf_snapshot_t *snapshot)
{
	struct skprf_progress *progress;
	u32 i;

	progress = kmalloc(sizeof(*progress), GFP_KERNEL_ACCOUNT);
	if (!progress || snapshot(file, progress))
		goto out;

	seq_printf(out, "skprf-oracles:\t%u\n", progress->n_oracles);
	seq_printf(out, "skprf-total-slots:\t%llu\n", progress->total_slots);
	seq_printf(out, "skprf-next-slot:\t%llu\n", progress->next_slot);
	seq_printf(out, "skprf-lost-slots:\t%llu\n", progress->lost_slots);
	for (i = 0; i < progress->n_oracles; i++) {
		const struct skprf_counters *counters = &progress->oracles[i];

		seq_printf(out, "skprf-oracle-%u:\tbudget %u slots %u queries %u dummies %u\n",
			   i, counters->budget, counters->slots,
			   counters->queries, counters->dummies);
	}
out:
	kfree(progress);
}
