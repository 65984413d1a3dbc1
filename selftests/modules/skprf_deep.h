/* SPDX-License-Identifier: GPL-2.0 */
/*
 * DEEP_CALL on this file makes a call far down the kernel stack, where later
 * system calls and interrupts do not overwrite what it leaves.
 */
#ifndef SKPRF_DEEP_H
#define SKPRF_DEEP_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define DEEP_FILE	"skprf_deep"	/* in debugfs */
#define DEEP_CALL	_IOW(0xD3, 0xff, struct deep_call)

/* An ioctl; or, if @fd is a socket, a SOL_ALG option of @len bytes. */
struct deep_call {
	__s32 fd;
	__u32 command;
	__u64 argument;
	__u64 len;
};

#endif /* SKPRF_DEEP_H */
