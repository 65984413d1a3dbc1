/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_KEYRING_H
#define _SKPRF_KEYRING_H

#include <linux/errno.h>
#include <linux/types.h>

#ifdef CONFIG_KEYS

int skprf_read_key(s32 serial, u8 *share);
int skprf_store_key(s32 keyring, const char *description,
		    const u8 *payload, size_t len);

#else

static inline int skprf_read_key(s32 serial, u8 *share)
{
	return -EOPNOTSUPP;
}

static inline int skprf_store_key(s32 keyring, const char *description,
				  const u8 *payload, size_t len)
{
	return -EOPNOTSUPP;
}

#endif /* CONFIG_KEYS */
#endif /* _SKPRF_KEYRING_H */
