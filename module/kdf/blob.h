/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_BLOB_H
#define _SKPRF_BLOB_H

#include <crypto/skprf.h>

int skprf_parse_blob(const u8 *blob, size_t size,
		     struct kvec shares[SKPRF_MAX_SHARES]);

#endif /* _SKPRF_BLOB_H */
