// SPDX-License-Identifier: GPL-2.0
/* Buffers that fault where a test wants them to. */
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support.h"

static char *map(size_t len, int protection, int flags)
{
	void *start = mmap(NULL, len, protection, flags | MAP_ANONYMOUS, -1, 0);

	REQUIRE(start != MAP_FAILED);
	return start;
}

void *bad_pointer(void)
{
	return map(SKPRF_MAX_CONTEXT_SIZE, PROT_NONE, MAP_PRIVATE);
}

void *guarded_buffer(size_t len)
{
	size_t page = getpagesize();
	size_t room = (len + page - 1) / page * page;
	char *guard = map(room + page, PROT_READ | PROT_WRITE, MAP_PRIVATE) + room;

	REQUIRE(!mprotect(guard, page, PROT_NONE));
	return guard - len;
}

void *read_only_copy(const void *data, size_t len)
{
	void *copy = memcpy(map(len, PROT_READ | PROT_WRITE, MAP_PRIVATE), data, len);

	REQUIRE(!mprotect(copy, len, PROT_READ));
	return copy;
}

void *shared_buffer(size_t len)
{
	return map(len, PROT_READ | PROT_WRITE, MAP_SHARED);
}
