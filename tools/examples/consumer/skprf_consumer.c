// SPDX-License-Identifier: GPL-2.0
/*
 * An example of a kernel consumer.  As it loads, two parties agree on a key
 * from an X25519 exchange and a share that both hold already, which stands for
 * a post-quantum KEM's secret or a pre-shared key.
 */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <crypto/algapi.h>
#include <crypto/curve25519.h>
#include <crypto/hash.h>
#include <crypto/sha2.h>
#include <crypto/skprf.h>
#include <linux/module.h>
#include <linux/random.h>

#define SECOND_SHARE_SIZE	32

struct party {
	u8 private_key[CURVE25519_KEY_SIZE];
	u8 second_share[SECOND_SHARE_SIZE];
	u8 key[SHA256_DIGEST_SIZE];
};

/* The context: the key is bound to all that went over the wire. */
struct transcript {
	u8 public_keys[2][CURVE25519_KEY_SIZE];
	char label[16];
};

static int __init derive_key(struct party *party, const u8 *peer_public_key,
			     const struct transcript *transcript)
{
	u8 blob[SKPRF_BLOB_SIZE(2, CURVE25519_KEY_SIZE + SECOND_SHARE_SIZE)];
	u8 secret[CURVE25519_KEY_SIZE];
	const struct kvec shares[] = {
		{ secret, sizeof(secret) },
		{ party->second_share, sizeof(party->second_share) },
	};
	struct crypto_shash *tfm;
	int ret = -EKEYREJECTED;

	tfm = crypto_alloc_shash("skprf(sha256)", 0, 0);
	if (IS_ERR(tfm))
		return PTR_ERR(tfm);

	if (curve25519(secret, party->private_key, peer_public_key))
		ret = crypto_skprf_build_blob(shares, ARRAY_SIZE(shares),
					      blob, sizeof(blob));
	if (ret >= 0)
		ret = crypto_shash_setkey(tfm, blob, ret) ?:
		      crypto_shash_tfm_digest(tfm, (const u8 *)transcript,
					      sizeof(*transcript), party->key);

	memzero_explicit(secret, sizeof(secret));
	memzero_explicit(blob, sizeof(blob));
	crypto_free_shash(tfm);
	return ret;
}

/* Returns whether the two keys agree, or an error. */
static int __init exchange(struct party parties[2])
{
	struct transcript transcript = { .label = "skprf example" };
	int i;

	for (i = 0; i < 2; i++) {
		curve25519_generate_secret(parties[i].private_key);
		if (!curve25519_generate_public(transcript.public_keys[i],
						parties[i].private_key))
			return -EKEYREJECTED;
	}

	return derive_key(&parties[0], transcript.public_keys[1], &transcript) ?:
	       derive_key(&parties[1], transcript.public_keys[0], &transcript) ?:
	       !crypto_memneq(parties[0].key, parties[1].key,
			      sizeof(parties[0].key));
}

static int __init consumer_init(void)
{
	struct party parties[2];
	int with_same, with_other;

	get_random_bytes(parties[0].second_share, SECOND_SHARE_SIZE);
	memcpy(parties[1].second_share, parties[0].second_share,
	       SECOND_SHARE_SIZE);
	with_same = exchange(parties);

	parties[1].second_share[0] ^= 1;
	with_other = exchange(parties);
	memzero_explicit(parties, sizeof(parties));

	if (with_same < 0 || with_other < 0)
		return min(with_same, with_other);
	if (!with_same || with_other)
		return -EBADMSG;
	pr_info("the keys agree, and differ when the second shares do\n");
	return 0;
}

static void __exit consumer_exit(void)
{
}

module_init(consumer_init);
module_exit(consumer_exit);

MODULE_DESCRIPTION("Example of a kernel consumer of skprf");
MODULE_LICENSE("GPL");
