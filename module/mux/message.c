// SPDX-License-Identifier: GPL-2.0
/* The multiplexer's messages: charged to their sender, and wiped when freed. */

#include <crypto/hash.h>
#include <linux/err.h>
#include <linux/mm.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "message.h"

/* The caller has checked @len against SKPRF_MAX_MESSAGE_SIZE. */
struct skprf_message *skprf_message_from_user(const void __user *data, u32 len)
{
	u32 size = max_t(u32, len, HASH_MAX_DIGESTSIZE);
	struct skprf_message *message;

	message = kvmalloc(struct_size(message, data, size),
			   GFP_KERNEL_ACCOUNT);
	if (!message)
		return ERR_PTR(-ENOMEM);

	message->len = len;
	message->size = size;
	if (copy_from_user(message->data, data, len)) {
		skprf_message_free(message);
		return ERR_PTR(-EFAULT);
	}
	return message;
}

/* May sleep. */
void skprf_message_free(struct skprf_message *message)
{
	if (message)
		kvfree_sensitive(message,
				 struct_size(message, data, message->size));
}
