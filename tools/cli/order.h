/* SPDX-License-Identifier: MIT */
/* Did a command write to its output before it had read the request on its input? */
#ifndef SKPRF_ORDER_H
#define SKPRF_ORDER_H

#include "cli.h"

struct order {
	int input;
	int output;
	int epoll;
	int pipe_size;		/* of the input */
	bool is_watching;
	bool wrote_first;	/* a suspicion; it can be wrong */
};

int order_init(struct order *order, int input, int output);
void order_before_request(struct order *order, size_t len);
void order_before_read(struct order *order);

#endif /* SKPRF_ORDER_H */
