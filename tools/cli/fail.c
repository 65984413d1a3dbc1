// SPDX-License-Identifier: MIT
/* Failures and warnings, each one line on standard error. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli.h"

#define EXIT_USAGE 2
#define WARNING_PREFIX "warning: "

struct skprf_error library_error;

static bool complained;

static void print_line(const char *prefix, const char *format, va_list args)
{
	char *line;

	if (vasprintf(&line, format, args) < 0) {
		fputs("skprf: out of memory\n", stderr);
		return;
	}
	/* A file's name may hold a newline, or a terminal's escape sequence. */
	for (char *c = line; *c; c++)
		if ((unsigned char)*c < ' ' || *c == 0x7f)
			*c = '?';
	fprintf(stderr, "skprf: %s%s\n", prefix, line);
	free(line);
}

static void report(const char *format, va_list args)
{
	if (!complained)
		print_line("", format, args);
	complained = true;
}

void warning(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	print_line(WARNING_PREFIX, format, args);
	va_end(args);
}

void complain(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(format, args);
	va_end(args);
}

void die(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(format, args);
	va_end(args);
	exit(EXIT_FAILURE);
}

void usage_error(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(format, args);
	va_end(args);
	exit(EXIT_USAGE);
}

bool has_complained(void)
{
	return complained;
}

/* Passes on the result of a library call that was given &library_error, or dies. */
long must(long ret)
{
	if (ret < 0)
		die("%s", library_error.text);
	return ret;
}
