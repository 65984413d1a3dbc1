// SPDX-License-Identifier: MIT
/* Finding kernel keys, by system call so that libkeyutils is not needed. */
#include <linux/keyctl.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "internal.h"

const char *__skprf_key_trouble(int err)
{
	switch (err) {
	case -ENOKEY:
		return "does not exist";
	case -EKEYREVOKED:
		return "has been revoked";
	case -EKEYEXPIRED:
		return "has expired";
	case -EACCES:
		return "denies permission; if it is in your @u, run 'keyctl link @u @s'";
	case -EKEYREJECTED:
		return "is not a logon or user key whose description starts with '"
		       SKPRF_KEY_PREFIX "'";
	case -ENOTDIR:
		return "is not a keyring";
	case -EOPNOTSUPP:
		return "needs a kernel with CONFIG_KEYS";
	default:
		return NULL;
	}
}

/* request_key() would miss an unlinked @u, and report an expired key as absent. */
static int32_t search(const char *type, const char *description)
{
	static const long keyrings[] = {
		KEY_SPEC_THREAD_KEYRING, KEY_SPEC_PROCESS_KEYRING,
		KEY_SPEC_SESSION_KEYRING, KEY_SPEC_USER_KEYRING,
	};
	int err = -ENOKEY;

	for (size_t i = 0; i < ARRAY_SIZE(keyrings); i++) {
		long key;

		/* A revoked session keyring must not pass for a revoked key. */
		if (syscall(SYS_keyctl, KEYCTL_GET_KEYRING_ID, keyrings[i], 0L) < 0 &&
		    (errno == EKEYREVOKED || errno == EKEYEXPIRED || errno == EACCES))
			continue;
		key = syscall(SYS_keyctl, KEYCTL_SEARCH, keyrings[i], type, description, 0L);
		if (key > 0)
			return key;
		if (err == -ENOKEY)
			err = -errno;
	}
	return err;
}

int32_t skprf_find_key(const char *name, struct skprf_error *error)
{
	char description[SKPRF_MAX_KEY_DESC_LEN + 1];
	int32_t key;

	if (strlen(SKPRF_KEY_PREFIX) + strlen(name) >= sizeof(description))
		return __skprf_fail(error, -ENAMETOOLONG, "the key's description is over %d bytes",
				    SKPRF_MAX_KEY_DESC_LEN);
	snprintf(description, sizeof(description), SKPRF_KEY_PREFIX "%s", name);

	key = search("logon", description);
	if (key == -ENOKEY)
		key = search("user", description);
	if (key > 0)
		return key;
	if (key == -ENOKEY)
		return __skprf_fail(error, key,
				    "no logon or user key '%.150s' is in your keyrings; add it with 'keyctl padd logon %.150s @u'",
				    description, description);
	if (key == -EACCES)
		return __skprf_fail(error, key, "no permission to search the key '%.150s'",
				    description);
	if (__skprf_key_trouble(key))
		return __skprf_fail(error, key, "the key '%.150s' %s", description,
				    __skprf_key_trouble(key));
	return __skprf_fail_errno(error, key, "search the kernel's keyrings");
}

int __skprf_explain_store(const struct skprf_output *out, int err, struct skprf_error *error)
{
	const char *description = out->key_description;

	if (!description)
		return 0;
	if (err == -EINVAL && (*description == ':' || !strchr(description, ':')))
		return __skprf_fail(error, err,
				    "the key's description '%.150s' is not of the form service:name",
				    description);
	if (err == -ENAMETOOLONG)
		return __skprf_fail(error, err, "the key's description is over %d bytes",
				    SKPRF_MAX_KEY_DESC_LEN);
	if (err == -EDQUOT)
		return __skprf_fail(error, err,
				    "cannot store '%.150s': your key quota is full; see /proc/key-users",
				    description);
	if (err == -EACCES)
		return __skprf_fail(error, err,
				    "cannot store '%.150s': no permission to write the keyring, or the key that it would replace",
				    description);
	if (__skprf_key_trouble(err))
		return __skprf_fail(error, err, "cannot store '%.150s': the keyring given %s",
				    description, __skprf_key_trouble(err));
	return 0;
}
