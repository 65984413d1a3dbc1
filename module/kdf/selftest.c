// SPDX-License-Identifier: GPL-2.0
/*
 * Known answers, checked at load.  The crypto manager has none for a template
 * that it does not know, and would pass ours untested.
 */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/err.h>
#include <linux/init.h>
#include <linux/printk.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "blob.h"
#include "prf.h"
#include "selftest.h"

#define SHARE_LEN	32
#define MAX_OUT_LEN	40

/* The check values of Documentation/formats.rst. */
static const struct known_answer {
	const char *name;
	enum skprf_mode mode;
	enum skprf_domain domain;
	bool combiner;
	unsigned int out_len;
	u8 out[MAX_OUT_LEN];
} known_answers[] = {
	{
		.name = "concat",
		.mode = SKPRF_MODE_CONCAT,
		.out_len = 32,
		.out = {
			0xc7, 0x7f, 0x65, 0x14, 0x8a, 0xa1, 0xb8, 0x4b,
			0xaf, 0x81, 0x53, 0x7a, 0xf1, 0x3d, 0x32, 0x24,
			0xa7, 0x04, 0xed, 0x64, 0xce, 0xd9, 0x75, 0xc5,
			0x60, 0x44, 0xcb, 0xdd, 0x1d, 0xf9, 0x64, 0x3f,
		},
	}, {
		.name = "xor",
		.mode = SKPRF_MODE_XOR,
		.out_len = 32,
		.out = {
			0x7a, 0x3b, 0x65, 0x91, 0x84, 0x43, 0x97, 0x42,
			0x6f, 0x39, 0x14, 0x28, 0x1c, 0xca, 0xdd, 0x70,
			0x15, 0x3a, 0x6f, 0x3e, 0x20, 0xda, 0x2f, 0x48,
			0x18, 0x20, 0x07, 0x53, 0x83, 0xb3, 0x7f, 0x2f,
		},
	}, {
		.name = "raw",
		.mode = SKPRF_MODE_RAW,
		.out_len = 32,
		.out = {
			0x9f, 0x0f, 0x5a, 0x74, 0x77, 0xe4, 0x2d, 0x4a,
			0xa7, 0x34, 0xd2, 0xe0, 0xd6, 0x02, 0xe9, 0x6c,
			0x77, 0xb5, 0x54, 0xd3, 0x2b, 0x78, 0x54, 0x74,
			0x02, 0xc7, 0x2f, 0x11, 0xef, 0xb2, 0xa0, 0x60,
		},
	}, {
		.name = "two blocks",
		.mode = SKPRF_MODE_CONCAT,
		.out_len = 40,
		.out = {
			0x04, 0xf8, 0x7b, 0xd2, 0x36, 0xfc, 0x67, 0x10,
			0x72, 0x66, 0xb5, 0x3c, 0xe4, 0xa1, 0x75, 0x75,
			0x6e, 0x3c, 0xe8, 0xf2, 0x5c, 0x5a, 0x95, 0xfb,
			0x40, 0xa3, 0xe0, 0x3f, 0x66, 0x69, 0x84, 0x19,
			0x6f, 0x5f, 0x8b, 0x1a, 0xf4, 0x49, 0x81, 0x3b,
		},
	}, {
		.name = "sealed",
		.mode = SKPRF_MODE_CONCAT,
		.domain = SKPRF_DOMAIN_SEALED,
		.out_len = 32,
		.out = {
			0x71, 0xfc, 0x7e, 0x8f, 0xdd, 0xd1, 0xed, 0x20,
			0x81, 0xe7, 0xd0, 0xb2, 0x48, 0xb9, 0xe1, 0x51,
			0x7b, 0x14, 0x24, 0x8c, 0xa5, 0x35, 0x8f, 0xf3,
			0xb0, 0x62, 0xae, 0x7c, 0x50, 0x0a, 0x33, 0xba,
		},
	}, {
		.name = "combiner",
		.mode = SKPRF_MODE_CONCAT,
		.combiner = true,
		.out_len = 32,
		.out = {
			0x3b, 0xf6, 0x32, 0x4c, 0x49, 0xbc, 0x64, 0xa5,
			0xf2, 0x1e, 0xd8, 0xc2, 0xc0, 0x03, 0xf8, 0x64,
			0x74, 0xf9, 0xf9, 0x12, 0xda, 0x49, 0x71, 0x7a,
			0x48, 0x81, 0x93, 0x3e, 0xd9, 0xaa, 0x2e, 0x15,
		},
	},
};

static const u8 label[] = { 'e', 'x', 'a', 'm', 'p', 'l', 'e' };

/*
 * The steps of a template, which cannot be registered until it has passed: from
 * a blob, through a saved state.  These shares are public, so nothing is wiped.
 */
static noinline_for_stack int __init
derive_from_blob(struct crypto_shash *hash, const struct known_answer *known,
		 const u8 *blob, size_t size, u8 *out)
{
	struct kvec shares[SKPRF_MAX_SHARES];
	SHASH_DESC_ON_STACK(desc, hash);
	int n_shares, err;
	void *state;

	n_shares = skprf_parse_blob(blob, size, shares);
	if (n_shares < 0)
		return n_shares;
	state = kmalloc(crypto_shash_statesize(hash), GFP_KERNEL);
	if (!state)
		return -ENOMEM;

	desc->tfm = hash;
	err = skprf_start(desc, known->mode, shares, n_shares) ?:
	      crypto_shash_export(desc, state) ?:
	      crypto_shash_init(desc) ?:
	      crypto_shash_import(desc, state) ?:
	      skprf_finish(desc, known->mode, known->domain,
			   label, sizeof(label), out, known->out_len);
	kfree(state);
	return err;
}

static int __init compute(struct crypto_shash *hash,
			  const struct known_answer *known, u8 *out)
{
	const struct kvec ciphertexts[] = { { "\xaa", 1 }, { "\xbb\xbb", 2 } };
	u8 bytes[2 * SHARE_LEN], blob[SKPRF_BLOB_SIZE(2, sizeof(bytes))];
	const struct kvec shares[] = {
		{ bytes, SHARE_LEN }, { bytes + SHARE_LEN, SHARE_LEN },
	};
	unsigned int i;
	int size;

	for (i = 0; i < sizeof(bytes); i++)
		bytes[i] = i;

	if (known->combiner)
		return crypto_skprf_combine(hash, known->mode, shares,
					    ciphertexts, ARRAY_SIZE(shares),
					    label, sizeof(label),
					    out, known->out_len);

	size = crypto_skprf_build_blob(shares, ARRAY_SIZE(shares), blob,
				       sizeof(blob));
	return size < 0 ? size : derive_from_blob(hash, known, blob, size, out);
}

int __init skprf_selftest(void)
{
	struct crypto_shash *hash;
	u8 out[MAX_OUT_LEN];
	unsigned int i;
	int err = 0;

	hash = crypto_alloc_shash("sha256", 0, 0);
	if (IS_ERR(hash)) {
		pr_err("the self-test needs sha256: %pe\n", hash);
		return PTR_ERR(hash);
	}

	for (i = 0; !err && i < ARRAY_SIZE(known_answers); i++) {
		const struct known_answer *known = &known_answers[i];

		err = compute(hash, known, out);
		if (!err && memcmp(out, known->out, known->out_len))
			err = -EBADMSG;
		if (err)
			pr_err("self-test failed: known answer \"%s\": %pe\n",
			       known->name, ERR_PTR(err));
	}

	crypto_free_shash(hash);
	return err;
}
