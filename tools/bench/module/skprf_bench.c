// SPDX-License-Identifier: GPL-2.0
/*
 * The in-kernel half of the benchmark: each write repeats one operation, and
 * the writer keeps the time.  No key here is secret.
 */

#include <crypto/hash.h>
#include <crypto/skprf.h>
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "request.h"

#define SHARES_LEN	(2 * BENCH_SHARE_LEN)

struct job {
	struct crypto_shash *tfm;
	struct kvec shares[2];
	struct kvec context;
	u8 blob[SKPRF_BLOB_SIZE(2, SHARES_LEN)];
	/* The shares, the context, and the counter of HKDF's first block */
	u8 input[SHARES_LEN + BENCH_MAX_CONTEXT + 1];
	u8 out[HASH_MAX_DIGESTSIZE];
};

static int keyed_digest(struct job *job, const u8 *key, unsigned int key_len,
			const u8 *data, unsigned int len)
{
	return crypto_shash_setkey(job->tfm, key, key_len) ?:
	       crypto_shash_tfm_digest(job->tfm, data, len, job->out);
}

static int run_template(struct job *job)
{
	return keyed_digest(job, job->blob, sizeof(job->blob),
			    job->context.iov_base, job->context.iov_len);
}

static int run_call(struct job *job)
{
	return crypto_skprf_derive(job->tfm, SKPRF_MODE_CONCAT, job->shares, 2,
				   &job->context, 1, job->out,
				   crypto_shash_digestsize(job->tfm));
}

static int run_hmac(struct job *job)
{
	return keyed_digest(job, job->input, SHARES_LEN,
			    job->context.iov_base, job->context.iov_len);
}

/* RFC 5869 with the default salt, the context as info, and one block out. */
static int run_hkdf(struct job *job)
{
	static const u8 salt[HASH_MAX_DIGESTSIZE];
	unsigned int size = crypto_shash_digestsize(job->tfm);

	return keyed_digest(job, salt, size, job->input, SHARES_LEN) ?:
	       keyed_digest(job, job->out, size, job->context.iov_base,
			    job->context.iov_len + 1);
}

static int run_hash(struct job *job)
{
	return crypto_shash_tfm_digest(job->tfm, job->input,
				       SHARES_LEN + job->context.iov_len,
				       job->out);
}

static int run_hash_empty(struct job *job)
{
	return crypto_shash_tfm_digest(job->tfm, job->input, 0, job->out);
}

static const struct {
	const char *template;
	int (*run)(struct job *job);
} operations[BENCH_OPERATIONS] = {
	[BENCH_TEMPLATE] = { "skprf", run_template },
	[BENCH_TEMPLATE_RAW] = { "skprf_raw", run_template },
	[BENCH_CALL] = { NULL, run_call },
	[BENCH_HMAC] = { "hmac", run_hmac },
	[BENCH_HKDF] = { "hmac", run_hkdf },
	[BENCH_HASH] = { NULL, run_hash },
	[BENCH_HASH_EMPTY] = { NULL, run_hash_empty },
};

static int prepare(struct job *job, const struct bench_request *request)
{
	const char *template = operations[request->operation].template;
	char name[CRYPTO_MAX_ALG_NAME];
	int i, len;

	for (i = 0; i < SHARES_LEN; i++)
		job->input[i] = i;
	job->input[SHARES_LEN + request->context_len] = 1;
	for (i = 0; i < 2; i++) {
		job->shares[i].iov_base = job->input + i * BENCH_SHARE_LEN;
		job->shares[i].iov_len = BENCH_SHARE_LEN;
	}
	job->context.iov_base = job->input + SHARES_LEN;
	job->context.iov_len = request->context_len;
	len = crypto_skprf_build_blob(job->shares, 2, job->blob,
				      sizeof(job->blob));
	if (len < 0)
		return len;

	if (template)
		snprintf(name, sizeof(name), "%s(%s)", template, request->hash);
	job->tfm = crypto_alloc_shash(template ? name : request->hash, 0, 0);
	return PTR_ERR_OR_ZERO(job->tfm);
}

static int repeat(struct job *job, const struct bench_request *request)
{
	int (*run)(struct job *job) = operations[request->operation].run;
	int err = 0;
	u32 i;

	for (i = 0; !err && i < request->count; i++)
		err = run(job);
	crypto_free_shash(job->tfm);
	return err;
}

static ssize_t bench_write(struct file *file, const char __user *from,
			   size_t len, loff_t *pos)
{
	struct bench_request request;
	struct job *job;
	int err;

	if (len != sizeof(request))
		return -EINVAL;
	if (copy_from_user(&request, from, sizeof(request)))
		return -EFAULT;
	if (request.operation >= BENCH_OPERATIONS ||
	    request.context_len > BENCH_MAX_CONTEXT ||
	    request.count > U16_MAX || request.hash[sizeof(request.hash) - 1])
		return -EINVAL;

	job = kzalloc(sizeof(*job), GFP_KERNEL);
	if (!job)
		return -ENOMEM;
	err = prepare(job, &request) ?: repeat(job, &request);
	kfree(job);
	return err ?: len;
}

static const struct file_operations bench_fops = {
	.owner = THIS_MODULE,
	.write = bench_write,
};

static struct dentry *bench_file;

static int __init bench_init(void)
{
	bench_file = debugfs_create_file(BENCH_FILE, 0200, NULL, NULL,
					 &bench_fops);
	return PTR_ERR_OR_ZERO(bench_file);
}

static void __exit bench_exit(void)
{
	debugfs_remove(bench_file);
}

module_init(bench_init);
module_exit(bench_exit);

MODULE_DESCRIPTION("In-kernel half of skprf's benchmark");
MODULE_LICENSE("GPL");
