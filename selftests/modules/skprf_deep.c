// SPDX-License-Identifier: GPL-2.0
/* For test guests only: make a call so deep in the stack that its frames last. */

#include <linux/debugfs.h>
#include <linux/file.h>
#include <linux/module.h>
#include <linux/net.h>
#include <linux/uaccess.h>

#include "skprf_deep.h"

#define STEP_SIZE	512

static struct dentry *deep_file;

static long make_call(struct file *file, const struct deep_call *call)
{
	struct socket *socket = sock_from_file(file);

	if (socket)
		return socket->ops->setsockopt(socket, SOL_ALG, call->command,
					       USER_SOCKPTR(u64_to_user_ptr(call->argument)),
					       call->len);
	if (!file->f_op->unlocked_ioctl)
		return -ENOTTY;
	return file->f_op->unlocked_ioctl(file, call->command, call->argument);
}

static noinline long descend(struct file *file, const struct deep_call *call, unsigned int steps)
{
	u8 padding[STEP_SIZE];
	long ret = steps ? descend(file, call, steps - 1) : make_call(file, call);

	barrier_data(padding);
	return ret;
}

static long deep_ioctl(struct file *unused, unsigned int command, unsigned long argument)
{
	struct deep_call call;
	struct file *file;
	long ret;

	if (command != DEEP_CALL)
		return -ENOTTY;
	if (copy_from_user(&call, (void __user *)argument, sizeof(call)))
		return -EFAULT;
	file = fget(call.fd);
	if (!file)
		return -EBADF;

	ret = descend(file, &call, THREAD_SIZE / 4 / STEP_SIZE);
	fput(file);
	return ret;
}

static const struct file_operations deep_fops = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = deep_ioctl,
};

static int __init deep_init(void)
{
	deep_file = debugfs_create_file(DEEP_FILE, 0600, NULL, NULL, &deep_fops);
	return PTR_ERR_OR_ZERO(deep_file);
}

static void __exit deep_exit(void)
{
	debugfs_remove(deep_file);
}

module_init(deep_init);
module_exit(deep_exit);

MODULE_DESCRIPTION("Make calls deep in the stack, for skprf's selftests");
MODULE_LICENSE("GPL");
