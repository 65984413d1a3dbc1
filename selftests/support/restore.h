/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Changes to the machine that are undone, the latest first, when the program
 * ends: by passing, failing, timing out, or any signal but SIGKILL.
 */
#ifndef SELFTESTS_RESTORE_H
#define SELFTESTS_RESTORE_H

/* Calls undo(@name, @text) at the end.  Only the first request for a name counts. */
void undo_at_exit(void (*undo)(const char *name, const char *text), const char *name,
		  const char *text);

/* Writes to a file of /proc or /sys that holds one value. */
void change_setting(const char *path, const char *text);
/* Loads a module, and those that it needs. */
void borrow_module(const char *name);
/* For a test that unloads skprf.ko */
void load_module_at_exit(void);

#endif /* SELFTESTS_RESTORE_H */
