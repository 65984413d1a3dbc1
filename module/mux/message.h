/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_MESSAGE_H
#define _SKPRF_MESSAGE_H

#include <linux/compiler.h>
#include <linux/types.h>

/*
 * A query, an answer or a default input.  There is always room for a digest,
 * so a kernel oracle can answer in place, and running a slot never allocates.
 */
struct skprf_message {
	u32 len;
	u32 size;
	u8 data[];
};

struct skprf_message *skprf_message_from_user(const void __user *data, u32 len);
void skprf_message_free(struct skprf_message *message);

#endif /* _SKPRF_MESSAGE_H */
