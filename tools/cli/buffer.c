// SPDX-License-Identifier: MIT
/* Growing buffers that leave no copy of their contents behind. */
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"

#define READ_SIZE 4096

static struct buffer *all_buffers;

static void *allocate(size_t size)
{
	void *memory = calloc(1, size);

	if (!memory)
		die("out of memory");
	return memory;
}

static void release(struct buffer *buffer)
{
	explicit_bzero(buffer->data, buffer->size);
	free(buffer->data);
}

struct buffer *buffer_new(void)
{
	struct buffer *buffer = allocate(sizeof(*buffer));

	buffer->data = allocate(1);
	buffer->size = 1;
	buffer->next = all_buffers;
	all_buffers = buffer;
	return buffer;
}

/* realloc() would free the old copy without wiping it. */
void buffer_reserve(struct buffer *buffer, size_t size)
{
	uint8_t *data;

	if (size <= buffer->size)
		return;
	if (size < 2 * buffer->size)
		size = 2 * buffer->size;
	data = allocate(size);
	memcpy(data, buffer->data, buffer->len);
	release(buffer);
	buffer->data = data;
	buffer->size = size;
}

void buffer_set(struct buffer *buffer, const void *data, size_t len)
{
	buffer_reserve(buffer, len);
	memcpy(buffer->data, data, len);
	buffer->len = len;
}

/* Appends one read, waiting for it even if @fd is non-blocking.  Returns as read() does. */
ssize_t buffer_read(struct buffer *buffer, int fd)
{
	struct pollfd readable = { .fd = fd, .events = POLLIN };
	ssize_t len;

	buffer_reserve(buffer, buffer->len + READ_SIZE);
	while ((len = read(fd, buffer->data + buffer->len, buffer->size - buffer->len)) < 0) {
		if (errno != EAGAIN && errno != EINTR)
			return len;
		poll(&readable, 1, -1);
	}
	buffer->len += len;
	return len;
}

void free_buffers(void)
{
	while (all_buffers) {
		struct buffer *buffer = all_buffers;

		all_buffers = buffer->next;
		release(buffer);
		free(buffer);
	}
}
