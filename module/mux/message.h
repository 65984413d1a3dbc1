/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_MESSAGE_H
#define _SKPRF_MESSAGE_H

#include <linux/types.h>

/*
 * A query, an answer or a dummy.  There is always room for a digest, so a kernel
 * oracle can answer in place, and running a slot never allocates.
 */
struct skprf_message {
	u32 len;
	u32 size;		/* of @data: a whole number of words */
	u8 data[] __aligned(sizeof(long));
};

struct skprf_message *skprf_message_alloc(u32 len);
void skprf_message_free(struct skprf_message *message);
void skprf_message_copy(struct skprf_message *to,
			const struct skprf_message *from);
void skprf_message_wipe(struct skprf_message *message);

#endif /* _SKPRF_MESSAGE_H */
