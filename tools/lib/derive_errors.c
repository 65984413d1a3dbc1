// SPDX-License-Identifier: MIT
/* Putting into words why the kernel refused a derivation. */
#include <string.h>

#include "internal.h"

/* RFC 5869 counts the blocks of its output in one byte. */
#define HKDF_MAX_BLOCKS 255

static bool is_concat_or_xor(unsigned int mode)
{
	return mode == SKPRF_MODE_CONCAT || mode == SKPRF_MODE_XOR;
}

static bool takes_salt(unsigned int mode)
{
	return mode == SKPRF_MODE_HKDF_EXTRACT || mode == SKPRF_MODE_HKDF ||
	       mode == SKPRF_MODE_ONESTEP_HMAC;
}

static int explain_ciphertexts(const struct derivation *job, int err, struct skprf_error *error)
{
	if (err != -EINVAL || !job->ciphertexts)
		return 0;
	if (!is_concat_or_xor(job->prf->mode))
		return __skprf_fail(error, err, "the KEM combiner takes concat or xor, not %s",
				    skprf_mode_name(job->prf->mode));
	for (size_t i = 0; i < job->prf->n_shares; i++)
		if (!job->ciphertexts[i].len)
			return __skprf_fail(error, err, "ciphertext %zu is empty", i + 1);
	return 0;
}

static int explain_salt(const struct derivation *job, int err, struct skprf_error *error)
{
	const struct skprf_share *salt = &job->extras.salt;

	if (!salt->data && !salt->len && !salt->key)
		return 0;
	if (err == -EINVAL && !takes_salt(job->prf->mode))
		return __skprf_fail(error, err,
				    "%s takes no salt; hkdf, hkdf-extract and onestep-hmac do",
				    skprf_mode_name(job->prf->mode));
	if (salt->key)
		return __skprf_explain_key(job->device, job->prf, "the salt", salt, err, error);
	if ((err == -EINVAL || err == -EMSGSIZE) && salt->len > SKPRF_MAX_SALT_SIZE)
		return __skprf_fail(error, err, "the salt has %zu bytes; the most is %d", salt->len,
				    SKPRF_MAX_SALT_SIZE);
	return 0;
}

static int explain_context(const struct derivation *job, int err, struct skprf_error *error)
{
	unsigned int mode = job->prf->mode;

	if ((err == -EINVAL || err == -EMSGSIZE) && mode == SKPRF_MODE_HKDF_EXTRACT &&
	    job->context.len)
		return __skprf_fail(error, err,
				    "hkdf-extract takes no context; give it to hkdf-expand, or use hkdf");
	if (err != -EMSGSIZE)
		return 0;
	if (!is_concat_or_xor(mode) && mode != SKPRF_MODE_RAW && skprf_mode_name(mode))
		return __skprf_fail(error, err, "the context has %zu bytes; %s takes at most %d",
				    job->context.len, skprf_mode_name(mode), SKPRF_MAX_INFO_SIZE);
	return __skprf_fail(error, err, "the context%s is over %d bytes",
			    job->ciphertexts ? " (ciphertexts, their lengths and label)" : "",
			    SKPRF_MAX_CONTEXT_SIZE);
}

static size_t longest_output(const struct skprf_prf *prf)
{
	switch (prf->mode) {
	case SKPRF_MODE_RAW:
	case SKPRF_MODE_HKDF_EXTRACT:
		return skprf_digest_size(prf->hash);
	case SKPRF_MODE_HKDF_EXPAND:
	case SKPRF_MODE_HKDF:
		return HKDF_MAX_BLOCKS * skprf_digest_size(prf->hash);
	default:
		return SKPRF_MAX_OUTPUT_SIZE;
	}
}

static int explain_length(const struct derivation *job, int err, struct skprf_error *error)
{
	const struct skprf_prf *prf = job->prf;
	size_t len = job->out->len;

	if (err != -EINVAL)
		return 0;
	if (!len || len > SKPRF_MAX_OUTPUT_SIZE)
		return __skprf_fail(error, err, "an output has 1 to %d bytes, not %zu",
				    SKPRF_MAX_OUTPUT_SIZE, len);
	if (len > longest_output(prf))
		return __skprf_fail(error, err, "%s mode gives at most %zu bytes with %s, not %zu",
				    skprf_mode_name(prf->mode), longest_output(prf),
				    skprf_hash_name(prf->hash), len);
	if (job->extras.flags & SKPRF_DERIVE_TO_FSCRYPT &&
	    (len < SKPRF_MIN_FSCRYPT_SIZE || len > SKPRF_MAX_FSCRYPT_SIZE))
		return __skprf_fail(error, err, "an fscrypt key has %d to %d bytes, not %zu",
				    SKPRF_MIN_FSCRYPT_SIZE, SKPRF_MAX_FSCRYPT_SIZE, len);
	if (job->extras.flags & SKPRF_DERIVE_TO_SHARE && len < SKPRF_MIN_SHARE_SIZE)
		return __skprf_fail(error, err, "a share has at least %d bytes, not %zu",
				    SKPRF_MIN_SHARE_SIZE, len);
	return 0;
}

/* The shares' keys give EKEYREJECTED too, so they must have been cleared first. */
static int explain_check(const struct derivation *job, int err, struct skprf_error *error)
{
	unsigned int flags = job->extras.flags & CHECK_FLAGS;

	if (err == -EKEYREJECTED && flags == SKPRF_DERIVE_CHECK)
		return __skprf_fail(error, err,
				    "the inputs are not those that the check value was made from: a share, their order, the %s, the hash, the mode or the length differs",
				    job->ciphertexts ? "ciphertexts, the label" : "context");
	if (flags && !job->extras.check && (err == -EINVAL || err == -EFAULT))
		return __skprf_fail(error, err, "there is a flag for a check value, but no value");
	if (err != -EINVAL)
		return 0;
	if (!flags && job->extras.check)
		return __skprf_fail(error, err, "there is a check value, but no flag for it");
	if (flags == CHECK_FLAGS)
		return __skprf_fail(error, err, "a check value is saved or compared, not both");
	if (flags && !is_concat_or_xor(job->prf->mode))
		return __skprf_fail(error, err, "only concat and xor have a check value, not %s",
				    skprf_mode_name(job->prf->mode));
	return 0;
}

static int explain_destination(const struct derivation *job, int err, struct skprf_error *error)
{
	const char *description = job->out->key_description;
	unsigned int type = job->extras.flags & KEY_TYPE_FLAGS;

	if (err == -ENAMETOOLONG)
		return __skprf_fail(error, err, "the key's description is over %d bytes",
				    SKPRF_MAX_KEY_DESC_LEN);
	if (err != -EINVAL)
		return 0;
	if ((description || job->out->keyring || type) && job->out->data)
		return __skprf_fail(error, err, "the output goes to memory or to a key, not both");
	if (type == KEY_TYPE_FLAGS)
		return __skprf_fail(error, err,
				    "the output is a share or an fscrypt key, not both");
	if (job->extras.flags & SKPRF_DERIVE_REPLACE && type != SKPRF_DERIVE_TO_SHARE)
		return __skprf_fail(error, err, "only a share needs the flag to replace a key");
	if (type && (!description || !*description))
		return __skprf_fail(error, err, "the key to store needs a name");
	if (type || !description || (*description != ':' && strchr(description, ':')))
		return 0;
	if (__skprf_may_be_secret(description))
		return __skprf_fail(error, err,
				    "the key's description (not shown: it may be a secret) is not of the form service:name");
	return __skprf_fail(error, err,
			    "the key's description '%s' is not of the form service:name",
			    description);
}

static const char * const store_troubles[] = {
	[EEXIST] =
		"the keyring has a share of that name, which may have no other copy; choose another name, or displace it with --replace",
	[EDQUOT] =
		"the key quota is full (see /proc/key-users); unlink some keys, or raise the sysctls kernel.keys.maxkeys and kernel.keys.maxbytes",
	[EACCES] = "no permission to write the keyring; choose another, or see 'keyctl setperm'",
	[EPERM] = "the keyring is restricted; choose another",
	[ENOKEY] = "the keyring given does not exist; 'keyctl show' lists those that do",
	[EKEYREVOKED] = "the keyring given has been revoked; choose another",
	[EKEYEXPIRED] = "the keyring given has expired; choose another",
	[ENOTDIR] = "the key given as the keyring is not a keyring",
	[EOPNOTSUPP] = "that needs a kernel with CONFIG_KEYS",
};

static const char *store_trouble(const struct derivation *job, int err)
{
	if (err == -EOPNOTSUPP && job->extras.flags & SKPRF_DERIVE_TO_FSCRYPT)
		return "that needs a kernel with CONFIG_FS_ENCRYPTION";
	return (size_t)-err < ARRAY_SIZE(store_troubles) ? store_troubles[-err] : NULL;
}

static int explain_store(const struct derivation *job, int err, struct skprf_error *error)
{
	if (!job->out->key_description || !store_trouble(job, err))
		return 0;
	return __skprf_fail(error, err, "cannot store '%.150s': %s", job->out->key_description,
			    store_trouble(job, err));
}

int __skprf_explain_derivation(const struct derivation *job, int err, struct skprf_error *error)
{
	if (__skprf_explain_prf(job->device, job->prf, err, error) ||
	    explain_ciphertexts(job, err, error) || explain_salt(job, err, error) ||
	    explain_context(job, err, error) || explain_length(job, err, error) ||
	    explain_check(job, err, error) || explain_destination(job, err, error) ||
	    explain_store(job, err, error))
		return err;
	/* The one cause left; comparing secrets here would only add a leak. */
	if (err == -EINVAL && job->prf->mode == SKPRF_MODE_XOR)
		return __skprf_fail(error, err, "two shares are equal, and would cancel in xor");
	return __skprf_fail_errno(error, err, "derive");
}
