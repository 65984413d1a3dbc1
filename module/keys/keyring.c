// SPDX-License-Identifier: GPL-2.0
/* Shares that come from kernel keys, and outputs that go into them. */

#include <keys/user-type.h>
#include <linux/err.h>
#include <linux/key.h>
#include <linux/string.h>

#include "../kdf/prf.h"
#include "keyring.h"

/*
 * The prefix is the owner's consent.  Without it, whoever can search a key of
 * fscrypt or dm-crypt could have it hashed, and test guesses at it.
 */
static bool is_share(const struct key *key)
{
	return (key->type == &key_type_logon || key->type == &key_type_user) &&
	       str_has_prefix(key->description, SKPRF_KEY_PREFIX);
}

static int copy_payload(struct key *key, u8 *share)
{
	const struct user_key_payload *payload;
	int err;

	/* Revocation may have dropped the payload since the lookup. */
	err = key_validate(key);
	if (err)
		return err;

	payload = user_key_payload_locked(key);
	if (!skprf_share_len_ok(payload->datalen))
		return -EINVAL;
	memcpy(share, payload->data, payload->datalen);
	return payload->datalen;
}

/* Copy a key to @share, which has room for any, and return its length. */
int skprf_read_key(s32 serial, u8 *share)
{
	int ret = -EKEYREJECTED;
	struct key *key;
	key_ref_t ref;

	ref = lookup_user_key(serial, 0, KEY_NEED_SEARCH);
	if (IS_ERR(ref))
		return PTR_ERR(ref);

	key = key_ref_to_ptr(ref);
	if (is_share(key)) {
		down_read(&key->sem);
		ret = copy_payload(key, share);
		up_read(&key->sem);
	}
	key_ref_put(ref);
	return ret;
}

/* Do what add_key("logon", ...) does, and return the key's serial. */
int skprf_store_key(s32 keyring, const char *description,
		    const u8 *payload, size_t len)
{
	key_ref_t ring, key;
	int serial;

	ring = lookup_user_key(keyring, KEY_LOOKUP_CREATE, KEY_NEED_WRITE);
	if (IS_ERR(ring))
		return PTR_ERR(ring);

	key = key_create_or_update(ring, "logon", description, payload, len,
				   KEY_PERM_UNDEF, KEY_ALLOC_IN_QUOTA);
	key_ref_put(ring);
	if (IS_ERR(key))
		return PTR_ERR(key);

	serial = key_serial(key_ref_to_ptr(key));
	key_ref_put(key);
	return serial;
}
