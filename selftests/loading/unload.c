// SPDX-License-Identifier: GPL-2.0
/* unload MODULE...: rmmod for the shell tests, which waits for the last reference. */
#include <stdio.h>
#include <string.h>

#include "support/module.h"

int main(int argc, char **argv)
{
	for (int i = 1; i < argc; i++) {
		int err = unload_module(argv[i]);

		if (err) {
			fprintf(stderr, "cannot unload %s: %s\n", argv[i], strerror(-err));
			return 1;
		}
	}
	return 0;
}
