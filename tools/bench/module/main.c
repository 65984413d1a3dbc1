// SPDX-License-Identifier: GPL-2.0
/* The in-kernel half of the benchmark.  The caller keeps the time. */

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/uaccess.h>

#include "internal.h"

static int repeat(struct bench_request __user *user)
{
	struct bench_request request;
	int err;

	if (copy_from_user(&request, user, sizeof(request)))
		return -EFAULT;
	err = bench_repeat(&request);
	if (err)
		return err;
	return copy_to_user(user, &request, sizeof(request)) ? -EFAULT : 0;
}

static long bench_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	void __user *user = (void __user *)arg;
	struct bench_work work;

	switch (cmd) {
	case BENCH_IOC_REPEAT:
		return repeat(user);
	case BENCH_IOC_WATCH:
		return bench_watch();
	case BENCH_IOC_UNWATCH:
		bench_unwatch(&work);
		return copy_to_user(user, &work, sizeof(work)) ? -EFAULT : 0;
	}
	return -ENOTTY;
}

static int bench_release(struct inode *inode, struct file *file)
{
	struct bench_work work;

	bench_unwatch(&work);
	return 0;
}

static const struct file_operations bench_fops = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = bench_ioctl,
	.release = bench_release,
};

static struct dentry *bench_file;

static int __init bench_init(void)
{
	bench_file = debugfs_create_file(BENCH_FILE, 0200, NULL, NULL,
					 &bench_fops);
	return PTR_ERR_OR_ZERO(bench_file);
}

static void __exit bench_exit(void)
{
	debugfs_remove(bench_file);
}

module_init(bench_init);
module_exit(bench_exit);

MODULE_DESCRIPTION("In-kernel half of skprf's benchmark");
MODULE_LICENSE("GPL");
