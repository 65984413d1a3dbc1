// SPDX-License-Identifier: GPL-2.0
/* Asking lacks.sh what this machine lacks. */
#include <string.h>

#include "needs.h"
#include "support.h"

#define SCRIPT "./lacks.sh"

const char *lacks(const char *words)
{
	static char reason[256];
	char command[512];
	FILE *script;
	size_t len;

	snprintf(command, sizeof(command), "exec %s %s", SCRIPT, words);
	script = popen(command, "r");
	REQUIRE(script);
	len = fread(reason, 1, sizeof(reason) - 1, script);
	REQUIRE_EQ(0, pclose(script));
	reason[len] = '\0';
	reason[strcspn(reason, "\n")] = '\0';
	return len ? reason : NULL;
}
