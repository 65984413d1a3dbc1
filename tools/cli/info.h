/* SPDX-License-Identifier: MIT */
#ifndef SKPRF_CLI_INFO_H
#define SKPRF_CLI_INFO_H

/* The whole message for a --suite that the library does not know, in a static buffer. */
const char *unknown_suite_advice(const char *name);

#endif /* SKPRF_CLI_INFO_H */
