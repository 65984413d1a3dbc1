// SPDX-License-Identifier: MIT
/*
 * Quoting arguments in messages.  People type a secret where a name belongs,
 * and messages end up in logs.  A passphrase can look like any name, so the test
 * is length: a word that is long enough to be a share is not repeated.
 */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "cli.h"

#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789._-/"

static char **arguments;

void remember_arguments(char **argv)
{
	arguments = argv;
}

/* The result lasts until the program ends. */
static PRINTF_LIKE const char *formatted(const char *format, ...)
{
	int saved_errno = errno;
	struct buffer *text = buffer_new();
	va_list args;

	va_start(args, format);
	buffer_reserve(text, vsnprintf(NULL, 0, format, args) + 1);
	va_end(args);
	va_start(args, format);
	vsnprintf((char *)text->data, text->size, format, args);
	va_end(args);
	errno = saved_errno;
	return (char *)text->data;
}

/* Says where @word is on the command line, and nothing of what it holds. */
const char *withheld(const char *word)
{
	for (size_t i = 0; arguments && arguments[i]; i++)
		if ((uintptr_t)word - (uintptr_t)arguments[i] <= strlen(arguments[i]))
			return formatted("(argument %zu, not shown: it may be a secret)", i);
	return "(not shown: it may be a secret)";
}

const char *shown(const char *word)
{
	return strlen(word) < SKPRF_MIN_SHARE_SIZE ? formatted("'%s'", word) : withheld(word);
}

static bool exists(const char *path)
{
	int saved_errno = errno;
	struct stat status;
	bool found = !lstat(path, &status);

	errno = saved_errno;
	return found;
}

/* Returns what follows the folders of @path that exist. */
static const char *missing_part(const char *path)
{
	const char *rest = path, *slash;

	while ((slash = strchr(rest, '/')) &&
	       exists(formatted("%.*s", (int)(slash + 1 - path), path)))
		rest = slash + 1;
	return rest;
}

static bool has_file_type(const char *name)
{
	static const char * const types[] = { ".b64", ".bin", ".der", ".hex", ".pem", ".txt" };
	const char *dot = strrchr(name, '.');

	for (size_t i = 0; dot && i < ARRAY_SIZE(types); i++)
		if (!strcmp(dot, types[i]))
			return true;
	return false;
}

/* A name that the file system knows is no secret, however long it is. */
const char *shown_path(const char *path)
{
	const char *rest = missing_part(path);
	size_t len = strlen(rest);

	if (!strcmp(path, "-") || exists(path) || has_file_type(rest) ||
	    (len < SKPRF_MIN_SHARE_SIZE && strspn(rest, NAME_CHARACTERS) == len))
		return formatted("'%s'", path);
	return withheld(path);
}
