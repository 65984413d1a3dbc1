/* SPDX-License-Identifier: GPL-2.0 */
/* What all the C tests share. */
#ifndef SELFTESTS_SUPPORT_H
#define SELFTESTS_SUPPORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <linux/skprf.h>

/* An assertion for helpers, threads and child processes: it aborts. */
#define REQUIRE(condition) \
	((condition) ? (void)0 : require_failed(__FILE__, __LINE__, #condition))
#define REQUIRE_EQ(expected, seen) \
	require_equal(__FILE__, __LINE__, #seen, expected, seen)

void require_failed(const char *file, int line, const char *text);
void require_equal(const char *file, int line, const char *text,
		   long long expected, long long seen);

static inline __u64 ptr_to_u64(const void *pointer)
{
	return (uintptr_t)pointer;
}

/* device.c */
int open_device(void);
/* ioctl(), returning its result or -errno */
int call(int fd, unsigned int command, const void *args);
/* Fills all @capacity counters, which may be 0 and NULL, and returns the rest. */
struct skprf_status_args get_status(int fd, struct skprf_counters *counters,
				    unsigned int capacity);

/* random.c: each thread starts from the seed, which SKPRF_SEED overrides. */
void random_stream(__u64 stream);	/* restart, on a sequence of its own */
__u64 random_u64(void);
__u32 random_below(__u32 bound);
void random_fill(void *buffer, size_t len);

/* memory.c: these mappings last until the process ends. */
void *bad_pointer(void);		/* neither readable nor writable */
void *guarded_buffer(size_t len);	/* zeroed; the byte after it faults */
void *read_only_copy(const void *data, size_t len);
void *shared_buffer(size_t len);	/* zeroed; shared across fork() */

/* hex.c: "-" stands for no bytes.  Returns their number. */
size_t hex_decode(const char *hex, void *out, size_t size);

#endif /* SELFTESTS_SUPPORT_H */
