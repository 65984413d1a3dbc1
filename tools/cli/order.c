// SPDX-License-Identifier: MIT
/*
 * A stray line that comes just after the next request was sent looks like its
 * answer.  By the time that it is seen the command may have read the request, so
 * the pipes' contents no longer show which came first.  epoll does: it lists
 * events in the order in which they happened, and a pipe of one page has an event
 * when it is emptied.
 */
#include <fcntl.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "order.h"

static int watch(const struct order *order, int fd, uint32_t events)
{
	struct epoll_event event = { .events = events | EPOLLET, .data.fd = fd };

	return epoll_ctl(order->epoll, EPOLL_CTL_ADD, fd, &event);
}

/* Returns 0, or -1 with errno set. */
int order_init(struct order *order, int input, int output)
{
	*order = (struct order) {
		.input = input, .output = output, .epoll = epoll_create1(EPOLL_CLOEXEC),
	};
	if (order->epoll < 0)
		return -1;
	return watch(order, input, EPOLLOUT) ?: watch(order, output, EPOLLIN);
}

/* Takes all events, and returns the descriptor of the first, or -1. */
static int take_events(const struct order *order)
{
	struct epoll_event events[2];

	return epoll_wait(order->epoll, events, ARRAY_SIZE(events), 0) > 0 ? events[0].data.fd : -1;
}

/* A request that is longer than a page is not watched, so that it can arrive in one piece. */
void order_before_request(struct order *order, size_t len)
{
	int page = getpagesize(), size = len > (size_t)page ? (int)len : page;

	if (size != order->pipe_size)
		order->pipe_size = fcntl(order->input, F_SETPIPE_SZ, size);
	order->is_watching = order->pipe_size == page;
	order->wrote_first = false;
	take_events(order);
}

/* epoll forgets the output's event once the output has been read. */
void order_before_read(struct order *order)
{
	if (order->is_watching)
		order->wrote_first = take_events(order) == order->output;
	order->is_watching = false;
}
