/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/* What skprf-bench writes to its kernel module, to have something repeated. */
#ifndef SKPRF_BENCH_REQUEST_H
#define SKPRF_BENCH_REQUEST_H

#include <linux/types.h>

#define BENCH_FILE		"skprf_bench"	/* in debugfs */
#define BENCH_SHARE_LEN		32
#define BENCH_MAX_CONTEXT	1120

enum bench_operation {
	BENCH_TEMPLATE,		/* setkey and digest of skprf(H) */
	BENCH_TEMPLATE_RAW,	/* the same of skprf_raw(H) */
	BENCH_CALL,		/* crypto_skprf_derive() */
	BENCH_HMAC,		/* setkey, with both shares, and digest */
	BENCH_HKDF,		/* extract and expand */
	BENCH_HASH,		/* of both shares and the context */
	BENCH_HASH_EMPTY,	/* of no bytes, as a dummy is */
	BENCH_OPERATIONS
};

struct bench_request {
	char hash[32];
	__u32 operation;
	__u32 context_len;
	__u32 count;
};

#endif /* SKPRF_BENCH_REQUEST_H */
