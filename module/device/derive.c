// SPDX-License-Identifier: GPL-2.0
/*
 * SKPRF_IOC_DERIVE.  The arguments are held to the limits before any secret is
 * fetched, and the context streams through the stack, so it costs no memory.
 */

#include <linux/err.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "../compat.h"
#include "../kdf/prf.h"
#include "../keys/keyring.h"
#include "device.h"
#include "hashes.h"
#include "ioctl.h"
#include "shares.h"

/* A multiple of the block sizes of SHA-2 and BLAKE2b. */
#define SKPRF_CHUNK_SIZE	640

struct skprf_derivation {
	struct skprf_derive_args args;
	struct crypto_shash *hash;
	struct skprf_share_table shares;
	unsigned int n_ciphertexts;
	struct skprf_ciphertext_spec ciphertexts[SKPRF_MAX_SHARES];
};

static int check_args(const struct skprf_derive_args *args)
{
	if (args->flags & ~(SKPRF_DERIVE_KEM | SKPRF_DERIVE_TO_KEY) ||
	    args->reserved || args->mode > SKPRF_MODE_RAW)
		return -EINVAL;

	if (args->flags & SKPRF_DERIVE_KEM) {
		if (args->mode == SKPRF_MODE_RAW)
			return -EINVAL;
	} else if (args->ciphertexts) {
		return -EINVAL;
	}

	if (args->flags & SKPRF_DERIVE_TO_KEY) {
		if (args->out || !args->keyring)
			return -EINVAL;
	} else if (args->key_description || args->keyring) {
		return -EINVAL;
	}

	return args->context_len > SKPRF_MAX_CONTEXT_SIZE ? -EMSGSIZE : 0;
}

static int read_ciphertext_table(struct skprf_derivation *job)
{
	u64 context_len = job->args.context_len;
	unsigned int i;

	job->n_ciphertexts = 0;
	if (!(job->args.flags & SKPRF_DERIVE_KEM))
		return 0;

	job->n_ciphertexts = job->shares.n_shares;
	if (copy_from_user(job->ciphertexts,
			   u64_to_user_ptr(job->args.ciphertexts),
			   job->n_ciphertexts * sizeof(job->ciphertexts[0])))
		return -EFAULT;

	for (i = 0; i < job->n_ciphertexts; i++) {
		if (!job->ciphertexts[i].len || job->ciphertexts[i].reserved)
			return -EINVAL;
		context_len += sizeof(__be32) + (u64)job->ciphertexts[i].len;
	}
	return context_len > SKPRF_MAX_CONTEXT_SIZE ? -EMSGSIZE : 0;
}

/* Contexts are public, so the chunk is not wiped. */
static noinline_for_stack int absorb_user(struct shash_desc *desc,
					  const u8 __user *data, u32 len)
{
	u8 chunk[SKPRF_CHUNK_SIZE] __uninitialized;

	while (len) {
		u32 step = min_t(u32, len, sizeof(chunk));
		int err;

		if (copy_from_user(chunk, data, step))
			return -EFAULT;
		err = crypto_shash_update(desc, chunk, step);
		if (err)
			return err;
		data += step;
		len -= step;

		/* A handled signal would restart us, perhaps without end. */
		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
	}
	return 0;
}

static int absorb_context(struct shash_desc *desc,
			  const struct skprf_derivation *job)
{
	unsigned int i;
	int err;

	for (i = 0; i < job->n_ciphertexts; i++) {
		const struct skprf_ciphertext_spec *spec = &job->ciphertexts[i];

		err = skprf_start_ciphertext(desc, spec->len) ?:
		      absorb_user(desc, u64_to_user_ptr(spec->data), spec->len);
		if (err)
			return err;
	}
	return absorb_user(desc, u64_to_user_ptr(job->args.context),
			   job->args.context_len);
}

static noinline_for_stack int compute(const struct skprf_derivation *job,
				      enum skprf_domain domain, u8 *out)
{
	SHASH_DESC_ON_STACK(desc, job->hash);
	int err;

	desc->tfm = job->hash;
	err = skprf_start_from_table(desc, &job->shares) ?:
	      absorb_context(desc, job) ?:
	      skprf_finish(desc, job->args.mode, domain, NULL, 0,
			   out, job->args.out_len);
	shash_desc_zero(desc);
	return err;
}

static int derive_to_user(const struct skprf_derivation *job, u8 *out)
{
	int err = compute(job, SKPRF_DOMAIN_OUTPUT, out);

	if (err)
		return err;
	if (copy_to_user(u64_to_user_ptr(job->args.out), out,
			 job->args.out_len))
		return -EFAULT;
	return 0;
}

static int read_description(char *description, const char __user *from)
{
	long len;

	len = strncpy_from_user(description, from, SKPRF_MAX_KEY_DESC_LEN + 1);
	if (len < 0)
		return len;
	if (len > SKPRF_MAX_KEY_DESC_LEN)
		return -ENAMETOOLONG;
	/* The logon type vets the rest, but never sees an empty one. */
	return len ? 0 : -EINVAL;
}

static int derive_to_key(const struct skprf_derivation *job, u8 *out)
{
	const struct skprf_derive_args *args = &job->args;
	char *description;
	int ret;

	description = kmalloc(SKPRF_MAX_KEY_DESC_LEN + 1, GFP_KERNEL_ACCOUNT);
	if (!description)
		return -ENOMEM;

	ret = read_description(description,
			       u64_to_user_ptr(args->key_description)) ?:
	      compute(job, SKPRF_DOMAIN_SEALED, out) ?:
	      skprf_store_key(args->keyring, description, out, args->out_len);

	kfree(description);
	return ret;
}

static int derive(const struct skprf_derivation *job)
{
	u8 on_stack[HASH_MAX_DIGESTSIZE];
	u8 *out = on_stack;
	int ret;

	if (job->args.out_len > sizeof(on_stack)) {
		out = kmalloc(job->args.out_len, GFP_KERNEL_ACCOUNT);
		if (!out)
			return -ENOMEM;
	}

	if (job->args.flags & SKPRF_DERIVE_TO_KEY)
		ret = derive_to_key(job, out);
	else
		ret = derive_to_user(job, out);

	memzero_explicit(out, job->args.out_len);
	if (out != on_stack)
		kfree(out);
	return ret;
}

long skprf_ioctl_derive(unsigned int cmd, void __user *uargs)
{
	struct skprf_derivation job __uninitialized;
	struct skprf_derive_args *args = &job.args;
	int err;

	err = skprf_read_grown_args(args, offsetofend(typeof(*args), reserved),
				    sizeof(*args), cmd, uargs) ?:
	      check_args(args);
	if (err)
		return err;

	job.hash = skprf_get_hash(args->hash);
	if (IS_ERR(job.hash))
		return PTR_ERR(job.hash);

	return skprf_check_output(job.hash, args->mode, args->out_len) ?:
	       skprf_read_share_table(&job.shares, args->mode,
				      u64_to_user_ptr(args->shares),
				      args->n_shares) ?:
	       read_ciphertext_table(&job) ?:
	       derive(&job);
}
