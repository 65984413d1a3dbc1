/* SPDX-License-Identifier: GPL-2.0 */
/* What the tests of kernel keys share. */
#ifndef SELFTESTS_KEYS_H
#define SELFTESTS_KEYS_H

#include <linux/keyctl.h>

#include "example.h"

#define SESSION			KEY_SPEC_SESSION_KEYRING
#define POSSESSOR_ALL		0x3f000000
#define POSSESSOR_WRITE		0x04000000
#define POSSESSOR_SEARCH	0x08000000
#define EVERY_PERMISSION	0x3f3f3f3f

/* These return -errno on failure. */
long key_control(int operation, long a, long b, long c);
int try_add_key(const char *type, const char *description, const void *data, size_t len,
		int keyring);
int search_key(int keyring, const char *type, const char *description);
/* Runs the example with its output stored; @flags chooses the destination. */
int store_example(const struct example *example, __u32 flags, const char *description,
		  int keyring);

/* Takes a uid that owns no keys yet, even if this program has run before. */
void become_stranger(void);
void expire_key(int key);
/* The hex that model/keys_cases.py wrote under @name, in a static buffer */
const char *model_value(const char *name);
/* Whether a key, as the only share of concat, gives the model's value @name */
bool key_holds(const struct example *example, int key, const char *name);

#endif /* SELFTESTS_KEYS_H */
