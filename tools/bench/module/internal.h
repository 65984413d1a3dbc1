/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SKPRF_BENCH_INTERNAL_H
#define SKPRF_BENCH_INTERNAL_H

#include "request.h"

int bench_repeat(struct bench_request *request);

int bench_watch(void);
void bench_unwatch(struct bench_work *work);

#endif /* SKPRF_BENCH_INTERNAL_H */
