// SPDX-License-Identifier: MIT
/* The input, and the right outputs by OpenSSL, which shares no code with us. */
#include <err.h>
#include <string.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>

#include "contenders.h"

struct input input;

void fill_input(void)
{
	const __u8 header[] = { 2, 0, BENCH_SHARE_LEN, 0, BENCH_SHARE_LEN };

	memcpy(input.header, header, sizeof(header));
	for (size_t i = 0; i < sizeof(input.shares); i++)
		input.shares[i] = i;
	for (size_t i = 0; i < BENCH_MAX_CONTEXT; i++)
		input.context[i] = BENCH_SHARES_LEN + i;
}

static bool digest(const EVP_MD *hash, const void *head, size_t head_len,
		   const void *tail, size_t tail_len, __u8 *out)
{
	EVP_MD_CTX *ctx = EVP_MD_CTX_new();
	bool ok = ctx && EVP_DigestInit(ctx, hash) &&
		  EVP_DigestUpdate(ctx, head, head_len) &&
		  EVP_DigestUpdate(ctx, tail, tail_len) &&
		  EVP_DigestFinal(ctx, out, NULL);

	EVP_MD_CTX_free(ctx);
	return ok;
}

static bool concat(const EVP_MD *hash, size_t len, __u8 *out)
{
	const __u8 inner[] = { 's', 'k', 'p', 'r', 'f', 1 };
	const __u8 outer[] = { 's', 'k', 'p', 'r', 'f', 0, 0, BENCH_OUT_LEN, 0, 0 };

	return digest(hash, inner, sizeof(inner), &input, BLOB_LEN + len, out) &&
	       digest(hash, outer, sizeof(outer), out, BENCH_OUT_LEN, out);
}

static bool hkdf(const EVP_MD *hash, size_t len, __u8 *out)
{
	__u8 salt[BENCH_OUT_LEN] = {}, prk[BENCH_OUT_LEN];
	__u8 info[BENCH_MAX_CONTEXT + 1];

	memcpy(info, input.context, len);
	info[len] = 1;
	return HMAC(hash, salt, sizeof(salt), input.shares, BENCH_SHARES_LEN,
		    prk, NULL) &&
	       HMAC(hash, prk, sizeof(prk), info, len + 1, out, NULL);
}

static bool compute(const EVP_MD *hash, enum function function, size_t len,
		    __u8 *out)
{
	switch (function) {
	case CONCAT:
		return concat(hash, len, out);
	case BARE_HASH:
		return digest(hash, input.shares, BENCH_SHARES_LEN,
			      input.context, len, out);
	case HMAC_OF_CONTEXT:
		return HMAC(hash, input.shares, BENCH_SHARES_LEN,
			    input.context, len, out, NULL);
	case HKDF:
		return hkdf(hash, len, out);
	case NO_OUTPUT:
		break;
	}
	return true;
}

bool is_right(const struct job *job, enum function function)
{
	const EVP_MD *hash = EVP_get_digestbyname(job->hash->name);
	__u8 expected[BENCH_OUT_LEN] = {};

	if (!hash || !compute(hash, function, job->context_len, expected))
		errx(1, "OpenSSL failed with %s", job->hash->name);
	return !memcmp(job->out, expected, sizeof(expected));
}
