/* SPDX-License-Identifier: MIT */
/* For output that must not fail half way. */
#ifndef SKPRF_CLI_FILES_H
#define SKPRF_CLI_FILES_H

#include <stdbool.h>
#include <stddef.h>

bool is_stdout(const char *path);
bool is_stream(const char *path);
bool is_same_file(const char *a, const char *b);
void rehearse_save(const char *path, const void *data, size_t len);
void add_to_write_errors(const char *note);

#endif /* SKPRF_CLI_FILES_H */
