// SPDX-License-Identifier: GPL-2.0
/* The kernel's fault injection settings. */
#include "restore.h"
#include "support.h"

static const char *knob_path(const char *kind, const char *knob)
{
	static char path[96];

	snprintf(path, sizeof(path), "/sys/kernel/debug/%s/%s", kind, knob);
	return path;
}

void set_fault_knob(const char *kind, const char *knob, long value)
{
	char text[24];

	snprintf(text, sizeof(text), "%ld", value);
	change_setting(knob_path(kind, knob), text);
}

long get_fault_knob(const char *kind, const char *knob)
{
	return read_number(knob_path(kind, knob), "");
}

void reset_fault_knobs(void)
{
	static const char * const kinds[] = { "failslab", "fail_page_alloc", "fail_usercopy" };

	for (int i = 0; i < 3; i++) {
		set_fault_knob(kinds[i], "probability", 0);
		set_fault_knob(kinds[i], "verbose", 0);
		set_fault_knob(kinds[i], "task-filter", 1);
		set_fault_knob(kinds[i], "times", -1);
		set_fault_knob(kinds[i], "space", 0);
	}
	set_fault_knob("failslab", "ignore-gfp-wait", 0);
	set_fault_knob("fail_page_alloc", "ignore-gfp-wait", 0);
	set_fault_knob("fail_page_alloc", "min-order", 0);
}
