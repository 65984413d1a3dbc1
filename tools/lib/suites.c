// SPDX-License-Identifier: MIT
/* The hybrid standards: raw mode, made safe by checking every size. */
#include <stdbool.h>
#include <string.h>
#include <strings.h>

#include "internal.h"

#define SHA3 SKPRF_HASH_SHA3_256
#define OPENPGP_LABEL(algorithm) algorithm "OpenPGPCompositeKDFv1\x15"

static const struct skprf_suite suites[] = {
	/* name, alias, hash, RSA bits, two secrets, ciphertext, public key, label */
	{ "x-wing", "mlkem768-x25519", SHA3, 0, 32, 32, 32, 32, "\\.//^\\" },
	{ "mlkem768-p256", NULL, SHA3, 0, 32, 32, 65, 65, "MLKEM768-P256" },
	{ "mlkem768-p384", NULL, SHA3, 0, 32, 48, 97, 97, "MLKEM768-P384" },
	{ "mlkem768-bp256", NULL, SHA3, 0, 32, 32, 65, 65, "MLKEM768-BP256" },
	{ "mlkem1024-p384", NULL, SHA3, 0, 32, 48, 97, 97, "MLKEM1024-P384" },
	{ "mlkem1024-p521", NULL, SHA3, 0, 32, 66, 133, 133, "MLKEM1024-P521" },
	{ "mlkem1024-bp384", NULL, SHA3, 0, 32, 48, 97, 97, "MLKEM1024-BP384" },
	{ "mlkem1024-x448", NULL, SHA3, 0, 32, 56, 56, 56, "MLKEM1024-X448" },
	{ "mlkem768-rsa2048", NULL, SHA3, 2048, 32, 32, 256, 0, "MLKEM768-RSAOAEP2048" },
	{ "mlkem768-rsa3072", NULL, SHA3, 3072, 32, 32, 384, 0, "MLKEM768-RSAOAEP3072" },
	{ "mlkem768-rsa4096", NULL, SHA3, 4096, 32, 32, 512, 0, "MLKEM768-RSAOAEP4096" },
	{ "mlkem1024-rsa3072", NULL, SHA3, 3072, 32, 32, 384, 0, "MLKEM1024-RSAOAEP3072" },
	{ "openpgp-mlkem768-x25519", NULL, SHA3, 0, 32, 32, 32, 32, OPENPGP_LABEL("\x23") },
	{ "openpgp-mlkem1024-x448", NULL, SHA3, 0, 32, 56, 56, 56, OPENPGP_LABEL("\x24") },
	{ "ssh-mlkem768-x25519", NULL, SKPRF_HASH_SHA256, 0, 32, 32, 0, 0, "" },
	{ "ssh-sntrup761-x25519", NULL, SKPRF_HASH_SHA512, 0, 32, 32, 0, 0, "" },
};

/* Above RSA-4096's ciphertext, a key with an exponent as long as its modulus, and a label. */
#define MAX_CONTEXT_SIZE 2048

#define DER_INTEGER	0x02
#define DER_SEQUENCE	0x30

const struct skprf_suite *skprf_suite_at(size_t index)
{
	return index < ARRAY_SIZE(suites) ? &suites[index] : NULL;
}

const struct skprf_suite *skprf_suite_by_name(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(suites); i++)
		if (!strcasecmp(name, suites[i].name) ||
		    (suites[i].alias && !strcasecmp(name, suites[i].alias)))
			return &suites[i];
	return NULL;
}

/* Moves the content of the first element of @der, which must have @tag, to @content. */
static bool take_element(struct skprf_bytes *der, uint8_t tag, struct skprf_bytes *content)
{
	const uint8_t *bytes = der->data;
	size_t header = 2, len;

	if (der->len < header || bytes[0] != tag)
		return false;
	len = bytes[1];
	if (len == 0x81 && der->len > 2 && bytes[2] >= 0x80) {
		len = bytes[2];
		header = 3;
	} else if (len == 0x82 && der->len > 3 && bytes[2]) {
		len = bytes[2] << 8 | bytes[3];
		header = 4;
	} else if (len >= 0x80) {
		return false;
	}
	if (len > der->len - header)
		return false;
	*content = (struct skprf_bytes) { bytes + header, len };
	*der = (struct skprf_bytes) { bytes + header + len, der->len - header - len };
	return true;
}

/* Returns the bits in the positive integer that @der starts with, or 0. */
static unsigned int take_integer(struct skprf_bytes *der)
{
	struct skprf_bytes integer;
	const uint8_t *bytes;
	unsigned int bits;

	if (!take_element(der, DER_INTEGER, &integer) || !integer.len)
		return 0;
	bytes = integer.data;
	if (bytes[0] >= 0x80 || (!bytes[0] && (integer.len == 1 || bytes[1] < 0x80)))
		return 0;
	bits = 8 * (integer.len - 1);
	for (uint8_t top = bytes[0]; top; top >>= 1)
		bits++;
	return bits;
}

/* Returns the bits in the modulus, or 0 unless @der is exactly one RSAPublicKey. */
static unsigned int modulus_bits(struct skprf_bytes der)
{
	unsigned int modulus, exponent;
	struct skprf_bytes fields;

	if (!take_element(&der, DER_SEQUENCE, &fields) || der.len)
		return 0;
	modulus = take_integer(&fields);
	exponent = take_integer(&fields);
	return exponent && exponent <= modulus && !fields.len ? modulus : 0;
}

static int check_size(const struct skprf_suite *suite, const char *what, size_t given,
		      size_t wanted, struct skprf_error *error)
{
	if (given == wanted)
		return 0;
	return __skprf_fail(error, -EINVAL, "the %s has %zu bytes, but %s wants %zu%s", what, given,
			    suite->name, wanted,
			    given + 1 == wanted ? "; was a leading zero stripped?" : "");
}

static int check_public_key(const struct skprf_suite *suite, struct skprf_bytes key,
			    struct skprf_error *error)
{
	/* Three headers, the modulus's sign byte, and 65537. */
	unsigned int usual_size = suite->rsa_bits / 8 + 14;
	unsigned int bits;

	if (!suite->rsa_bits)
		return check_size(suite, "public key", key.len, suite->public_key_size, error);
	bits = modulus_bits(key);
	if (!bits)
		return __skprf_fail(error, -EINVAL,
				    "the public key of %zu bytes is not one DER RSAPublicKey, which %s wants (%u bytes for e = 65537); 'openssl rsa -RSAPublicKey_out -outform DER' writes one",
				    key.len, suite->name, usual_size);
	if (bits != suite->rsa_bits)
		return __skprf_fail(error, -EINVAL,
				    "the public key has %zu bytes and a modulus of %u bits, but %s wants %u bits (%u bytes for e = 65537)",
				    key.len, bits, suite->name, suite->rsa_bits, usual_size);
	return 0;
}

static void append(uint8_t *context, size_t *len, struct skprf_bytes part)
{
	if (part.len)
		memcpy(context + *len, part.data, part.len);
	*len += part.len;
}

int skprf_suite_combine(int device, const struct skprf_suite *suite,
			const struct skprf_suite_input *input, const struct skprf_output *out,
			struct skprf_error *error)
{
	const struct skprf_share shares[] = {
		{ .data = input->post_quantum.data, .len = input->post_quantum.len },
		{ .data = input->classical.data, .len = input->classical.len },
	};
	struct skprf_prf prf = { .mode = SKPRF_MODE_RAW, .shares = shares, .n_shares = 2 };
	uint8_t context[MAX_CONTEXT_SIZE];
	size_t len = 0;

	if (!suite)
		return __skprf_fail(error, -ENOENT, "there is no such suite");
	if (check_size(suite, "post-quantum secret (share 1)", shares[0].len,
		       suite->post_quantum_size, error) ||
	    check_size(suite, "classical secret (share 2)", shares[1].len, suite->classical_size,
		       error) ||
	    check_size(suite, "ciphertext", input->ciphertext.len, suite->ciphertext_size, error) ||
	    check_public_key(suite, input->public_key, error) ||
	    check_size(suite, "output", out->len, skprf_digest_size(suite->hash), error))
		return -EINVAL;

	prf.hash = suite->hash;
	append(context, &len, input->ciphertext);
	append(context, &len, input->public_key);
	append(context, &len, (struct skprf_bytes) { suite->label, strlen(suite->label) });
	return skprf_derive(device, &prf, (struct skprf_bytes) { context, len }, out, error);
}
