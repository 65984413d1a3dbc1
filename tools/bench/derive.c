// SPDX-License-Identifier: MIT
/* One derivation from two shares, against the other ways to get one. */
#include <err.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>
#include <linux/if_alg.h>
#include <openssl/core_names.h>
#include <openssl/evp.h>
#include <openssl/kdf.h>
#include <openssl/params.h>

#include "bench.h"

#define COUNT		40
#define OUT_LEN		32
#define HEADER_LEN	5

enum row {
	VS_HMAC, VS_HKDF, RAW_VS_HASH, IOCTL_VS_AF_ALG, IOCTL_VS_CALL, ROWS
};

/* The targets are for SHA-256. */
static const struct {
	unsigned int context_len;
	double most[ROWS];
} sizes[] = {
	{ 70, { 0.82, 0.41, 1.08, 0.60, 1.12 } },	/* X-Wing */
	{ 1120, { 0.96, 0.76, 1.02, 0.90, 1.05 } },	/* both ciphertexts */
};

static __u8 blob[HEADER_LEN + 2 * BENCH_SHARE_LEN] = {
	2, 0, BENCH_SHARE_LEN, 0, BENCH_SHARE_LEN, 1,
};

static __u8 context[SKPRF_MAX_CONTEXT_SIZE];

struct job {
	const struct hash *hash;
	unsigned int context_len;
	__u8 out[OUT_LEN];
};

static void repeat_ioctl(void *state, unsigned int count)
{
	struct job *job = state;
	struct skprf_share_spec shares[] = {
		{ ptr_to_u64(blob + HEADER_LEN), BENCH_SHARE_LEN, 0 },
		{ ptr_to_u64(blob + HEADER_LEN + BENCH_SHARE_LEN),
		  BENCH_SHARE_LEN, 0 },
	};
	struct skprf_derive_args args = {
		.hash = job->hash->id,
		.n_shares = ARRAY_SIZE(shares),
		.shares = ptr_to_u64(shares),
		.context = ptr_to_u64(context),
		.context_len = job->context_len,
		.out = ptr_to_u64(job->out),
		.out_len = OUT_LEN,
	};

	while (count--)
		must(ioctl(device, SKPRF_IOC_DERIVE, &args), "derive");
}

/* AF_ALG takes no new key while a request socket is open, hence the accept. */
static void repeat_af_alg(void *state, unsigned int count)
{
	struct sockaddr_alg address = { AF_ALG, "hash", 0, 0, "" };
	int tfm = must(socket(AF_ALG, SOCK_SEQPACKET, 0), "AF_ALG");
	struct job *job = state;

	snprintf((char *)address.salg_name, sizeof(address.salg_name),
		 "skprf(%s)", job->hash->name);
	must(bind(tfm, (struct sockaddr *)&address, sizeof(address)), "AF_ALG");
	while (count--) {
		int request;

		must(setsockopt(tfm, SOL_ALG, ALG_SET_KEY, blob, sizeof(blob)),
		     "setkey");
		request = must(accept(tfm, NULL, NULL), "accept");
		must(write(request, context, job->context_len), "write");
		must(read(request, job->out, OUT_LEN), "read");
		close(request);
	}
	close(tfm);
}

/* The algorithm and the digest are fetched once, as a careful caller would. */
static void repeat_openssl_hkdf(void *state, unsigned int count)
{
	struct job *job = state;
	char *name = (char *)job->hash->name;
	const OSSL_PARAM digest[] = {
		OSSL_PARAM_utf8_string(OSSL_KDF_PARAM_DIGEST, name, strlen(name)),
		OSSL_PARAM_END
	};
	const OSSL_PARAM inputs[] = {
		OSSL_PARAM_octet_string(OSSL_KDF_PARAM_KEY, blob + HEADER_LEN,
					2 * BENCH_SHARE_LEN),
		OSSL_PARAM_octet_string(OSSL_KDF_PARAM_INFO, context,
					job->context_len),
		OSSL_PARAM_END
	};
	EVP_KDF *hkdf = EVP_KDF_fetch(NULL, "HKDF", NULL);
	EVP_KDF_CTX *ctx = EVP_KDF_CTX_new(hkdf);
	bool ok = ctx && EVP_KDF_CTX_set_params(ctx, digest) > 0;

	while (ok && count--)
		ok = EVP_KDF_derive(ctx, job->out, OUT_LEN, inputs) > 0;
	if (!ok)
		errx(1, "OpenSSL's HKDF failed with %s", name);
	EVP_KDF_CTX_free(ctx);
	EVP_KDF_free(hkdf);
}

/* All that a program needs for a standard suite, if it holds the shares. */
static void repeat_openssl_hash(void *state, unsigned int count)
{
	struct job *job = state;
	EVP_MD *hash = EVP_MD_fetch(NULL, job->hash->name, NULL);
	EVP_MD_CTX *ctx = EVP_MD_CTX_new();
	bool ok = hash && ctx;

	while (ok && count--)
		ok = EVP_DigestInit_ex(ctx, hash, NULL) &&
		     EVP_DigestUpdate(ctx, blob + HEADER_LEN, 2 * BENCH_SHARE_LEN) &&
		     EVP_DigestUpdate(ctx, context, job->context_len) &&
		     EVP_DigestFinal_ex(ctx, job->out, NULL);
	if (!ok)
		errx(1, "OpenSSL's %s failed", job->hash->name);
	EVP_MD_CTX_free(ctx);
	EVP_MD_free(hash);
}

static void compare_size(const struct hash *hash, unsigned int len,
			 const double *most)
{
	struct job by_ioctl = { hash, len, {} }, other = by_ioctl;
	double template = kernel_cost(hash, BENCH_TEMPLATE, len);
	double ioctl_cost = cost_of(repeat_ioctl, &by_ioctl, COUNT);
	char title[64];

	snprintf(title, sizeof(title), "%s, context of %u bytes", hash->name,
		 len);
	heading(title);
	compare("skprf / hmac", template, kernel_cost(hash, BENCH_HMAC, len),
		most[VS_HMAC]);
	compare("skprf / HKDF", template, kernel_cost(hash, BENCH_HKDF, len),
		most[VS_HKDF]);
	compare("skprf_raw / the bare hash",
		kernel_cost(hash, BENCH_TEMPLATE_RAW, len),
		kernel_cost(hash, BENCH_HASH, len), most[RAW_VS_HASH]);
	compare("ioctl / AF_ALG", ioctl_cost,
		cost_of(repeat_af_alg, &other, COUNT), most[IOCTL_VS_AF_ALG]);
	if (memcmp(by_ioctl.out, other.out, OUT_LEN))
		errx(1, "the ioctl and AF_ALG did different work");
	compare("ioctl / in-kernel call", ioctl_cost,
		kernel_cost(hash, BENCH_CALL, len), most[IOCTL_VS_CALL]);
	compare("ioctl / OpenSSL's HKDF in userspace", ioctl_cost,
		cost_of(repeat_openssl_hkdf, &other, COUNT), 0);
	compare("ioctl / OpenSSL's bare hash in userspace", ioctl_cost,
		cost_of(repeat_openssl_hash, &other, COUNT), 0);
}

void bench_derive(const struct hash *hash)
{
	static const double no_targets[ROWS];

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++)
		compare_size(hash, sizes[i].context_len,
			     hash->id == SKPRF_HASH_SHA256 ? sizes[i].most :
							     no_targets);
}

void bench_context_scaling(void)
{
	static const struct hash sha256 = { "sha256", SKPRF_HASH_SHA256 };
	struct job job = { &sha256, 64 << 10, {} };
	double first = cost_of(repeat_ioctl, &job, 1) / job.context_len;

	heading("the ioctl, per byte of context");
	while (job.context_len < SKPRF_MAX_CONTEXT_SIZE) {
		char what[64];

		job.context_len *= 4;
		snprintf(what, sizeof(what), "%u KiB / 64 KiB",
			 job.context_len >> 10);
		compare(what, cost_of(repeat_ioctl, &job, 1) / job.context_len,
			first, 0);
	}
}
