// SPDX-License-Identifier: MIT
/* skprf derive and skprf combine */
#include <linux/keyctl.h>
#include <stdio.h>
#include <string.h>

#include "text.h"

#define OUTPUT_OPTIONS (OPT(BASE64) | OPT(OUT) | OPT(TO_KEY) | OPT(KEYRING))
#define PRF_OPTIONS (OPT(HASH) | OPT(MODE) | OPT(SHARE) | OPT(LENGTH) | OUTPUT_OPTIONS)

static unsigned int mode_argument(const char *name)
{
	if (!name || !strcmp(name, "concat"))
		return SKPRF_MODE_CONCAT;
	if (!strcmp(name, "xor"))
		return SKPRF_MODE_XOR;
	if (!strcmp(name, "raw"))
		return SKPRF_MODE_RAW;
	usage_error("unknown mode '%s'; the modes are concat, xor and raw", name);
}

static int32_t keyring_argument(const char *name)
{
	uint64_t serial;

	if (!name || !strcmp(name, "@u"))
		return KEY_SPEC_USER_KEYRING;
	if (!strcmp(name, "@s"))
		return KEY_SPEC_SESSION_KEYRING;
	if (!strcmp(name, "@us"))
		return KEY_SPEC_USER_SESSION_KEYRING;
	if (!strcmp(name, "@p") || !strcmp(name, "@t"))
		usage_error("the keyring %s would end with this command; use @u, @s or @us", name);
	if (!parse_count(name, &serial) || !serial || serial > INT32_MAX)
		usage_error("--keyring must be @u, @s, @us or a serial, not '%s'", name);
	return serial;
}

static struct skprf_output prepare_output(const struct args *args, unsigned int hash)
{
	struct skprf_output out = {
		.len = skprf_digest_size(hash),
		.key_description = option(args, OPT_TO_KEY),
	};
	struct buffer *key;

	forbid_with(args, OPT_BASE64, OPT(OUT) | OPT(TO_KEY));
	forbid_with(args, OPT_OUT, OPT(TO_KEY));
	only_with(args, OPT(KEYRING), OPT(TO_KEY));
	if (option(args, OPT_LENGTH))
		out.len = count_argument("--length", option(args, OPT_LENGTH), 1,
					 SKPRF_MAX_OUTPUT_SIZE);
	if (out.key_description) {
		out.keyring = keyring_argument(option(args, OPT_KEYRING));
		return out;
	}
	key = buffer_new();
	buffer_reserve(key, out.len);
	out.data = key->data;
	return out;
}

/* @result is what the library call returned.  The key stays out of stdio's buffers. */
static void deliver(const struct args *args, const struct skprf_output *out, int result)
{
	struct skprf_bytes key = { out->data, out->len };
	struct buffer *line = buffer_new();

	must(result);
	catch_sigpipe();
	if (out->key_description) {
		printf("%d\n", result);
		return;
	}
	if (option(args, OPT_OUT)) {
		save_file(option(args, OPT_OUT), key.data, key.len, 0600);
		return;
	}
	if (option(args, OPT_BASE64))
		encode_base64_line(line, key);
	else
		encode_hex_line(line, key);
	save_file("-", line->data, line->len, 0);
}

static struct skprf_prf choose_prf(const struct args *args, const struct skprf_share *shares)
{
	require(args, OPT_SHARE);
	return (struct skprf_prf) {
		.hash = hash_argument(option(args, OPT_HASH) ?: "sha256"),
		.mode = mode_argument(option(args, OPT_MODE)),
		.shares = shares,
		.n_shares = args->count[OPT_SHARE],
	};
}

static void read_shares(const struct args *args, struct skprf_share *shares)
{
	for (size_t i = 0; i < args->count[OPT_SHARE]; i++)
		shares[i] = read_share(args->values[OPT_SHARE][i]);
}

static void run_derive(const struct args *args)
{
	struct skprf_share shares[SKPRF_MAX_SHARES];
	struct skprf_prf prf = choose_prf(args, shares);
	struct skprf_output out = prepare_output(args, prf.hash);
	struct skprf_bytes context;
	int device;

	read_shares(args, shares);
	context = read_public("context", option(args, OPT_CONTEXT));
	device = must(skprf_open(&library_error));
	deliver(args, &out, skprf_derive(device, &prf, context, &out, &library_error));
}

static void combine_kems(const struct args *args)
{
	struct skprf_bytes ciphertexts[SKPRF_MAX_SHARES], label;
	struct skprf_share shares[SKPRF_MAX_SHARES];
	struct skprf_prf prf = choose_prf(args, shares);
	struct skprf_output out = prepare_output(args, prf.hash);
	int device;

	only_with(args, OPT(PUBLIC_KEY), OPT(SUITE));
	if (prf.mode == SKPRF_MODE_RAW)
		usage_error("combine takes concat or xor; for a standard in raw mode use --suite");
	if (args->count[OPT_CIPHERTEXT] != prf.n_shares)
		usage_error("each --share needs one --ciphertext, but there are %zu and %zu",
			    prf.n_shares, args->count[OPT_CIPHERTEXT]);
	read_shares(args, shares);
	for (size_t i = 0; i < prf.n_shares; i++)
		ciphertexts[i] = read_public("ciphertext", args->values[OPT_CIPHERTEXT][i]);
	label = read_public("label", option(args, OPT_LABEL));
	device = must(skprf_open(&library_error));
	deliver(args, &out, skprf_combine(device, &prf, ciphertexts, label, &out, &library_error));
}

static const struct skprf_suite *choose_suite(const struct args *args)
{
	const struct skprf_suite *suite = skprf_suite_by_name(option(args, OPT_SUITE));
	size_t wanted;

	if (!suite)
		usage_error("unknown suite '%s'; 'skprf info' lists them", option(args, OPT_SUITE));
	forbid_with(args, OPT_SUITE, OPT(HASH) | OPT(MODE) | OPT(LABEL) | OPT(LENGTH));
	if (args->count[OPT_SHARE] != 2)
		usage_error("a suite takes two shares: post-quantum, then classical");
	wanted = suite->ciphertext_size != 0;
	if (args->count[OPT_CIPHERTEXT] != wanted || args->count[OPT_PUBLIC_KEY] != wanted)
		usage_error("%s takes %s", suite->name,
			    wanted ? "one --ciphertext and one --public-key, both classical" :
				     "no --ciphertext and no --public-key");
	return suite;
}

static void combine_suite(const struct args *args)
{
	const struct skprf_suite *suite = choose_suite(args);
	struct skprf_output out = prepare_output(args, suite->hash);
	struct skprf_share shares[2] = {};
	struct skprf_suite_input input;
	int device;

	read_shares(args, shares);
	if (shares[0].key || shares[1].key)
		die("a suite is raw mode, and only concat mode takes a kernel key as a share");
	input.post_quantum = (struct skprf_bytes) { shares[0].data, shares[0].len };
	input.classical = (struct skprf_bytes) { shares[1].data, shares[1].len };
	input.ciphertext = read_public("ciphertext", option(args, OPT_CIPHERTEXT));
	input.public_key = read_public("public key", option(args, OPT_PUBLIC_KEY));
	device = must(skprf_open(&library_error));
	deliver(args, &out, skprf_suite_combine(device, suite, &input, &out, &library_error));
}

static void run_combine(const struct args *args)
{
	if (option(args, OPT_SUITE))
		combine_suite(args);
	else
		combine_kems(args);
}

#define PRF_HELP \
	"  --share SRC        a secret of 16 to 8192 bytes; repeat it, up to 16 times\n" \
	"  --hash H           a hash that 'skprf info' lists (default: sha256)\n" \
	"  --length N         1 to 8192 bytes of output (default: the digest size)\n"

#define VALUES_HELP \
	"\nSRC is one of:\n" \
	"  PATH               a binary file; - is standard input\n" \
	"  binfile:PATH       the same, even if a share looks like text\n" \
	"  hexfile:PATH       a file of hex\n" \
	"  b64file:PATH       a file of base64 or PEM\n" \
	"  key:NAME           the kernel key skprf:NAME (a share in concat mode only)\n" \
	"  hex:DIGITS, text:STRING\n" \
	"                     the value itself (never a share: ps shows arguments)\n" \
	"\nOUTPUT is a line of hex, unless it is one of:\n" \
	"  --base64           a line of base64\n" \
	"  --out FILE         binary, in a file of mode 0600\n" \
	"  --to-key SERVICE:NAME [--keyring @u|@s|@us|SERIAL]\n" \
	"                     a logon key, whose serial is printed.  In concat and xor\n" \
	"                     it is sealed: it differs from the key that is printed.\n"

const struct command derive_command = {
	.name = "derive",
	.summary = "derive a key from secret shares and a context",
	.help = "Usage: skprf derive [--hash H] [--mode M] --share SRC... [--context SRC]\n"
		"                    [--length N] [OUTPUT]\n\n"
		"Derive a key that is secret as long as one of the shares is.\n\n"
		PRF_HELP
		"  --context SRC      public input, up to 4 MiB (default: empty)\n"
		"  --mode concat      the default, and right unless a protocol says otherwise\n"
		"  --mode xor         for independent shares of one length, and a fresh context\n"
		"  --mode raw         H(shares || context).  Safe only if the protocol fixes each\n"
		"                     share's length, and the hash is SHA-3 or the context's\n"
		"                     length is fixed too.  Use its shares in no other mode.\n"
		VALUES_HELP,
	.options = PRF_OPTIONS | OPT(CONTEXT),
	.run = run_derive,
};

const struct command combine_command = {
	.name = "combine",
	.summary = "combine the secrets of a hybrid key exchange",
	.help = "Usage: skprf combine [--hash H] [--mode concat|xor]\n"
		"                     (--share SRC --ciphertext SRC)... [--label SRC]\n"
		"                     [--length N] [OUTPUT]\n"
		"       skprf combine --suite NAME --share SRC --share SRC\n"
		"                     [--ciphertext SRC --public-key SRC] [OUTPUT]\n\n"
		"Combine the shared secrets of any KEMs, binding each one's ciphertext.\n\n"
		PRF_HELP
		"  --ciphertext SRC   the ciphertext of the share in the same position\n"
		"  --label SRC        names your protocol (default: empty)\n"
		"  --mode M           concat (the default), or xor for secrets of one length\n"
		"  --suite NAME       a standard's combiner instead; 'skprf info' lists them.\n"
		"                     Give the post-quantum secret, the classical secret, and\n"
		"                     the classical ciphertext and --public-key.  Suites are raw\n"
		"                     mode, safe by their fixed sizes: use their secrets in no\n"
		"                     other mode.  None binds the post-quantum ciphertext.\n"
		VALUES_HELP,
	.options = PRF_OPTIONS | OPT(CIPHERTEXT) | OPT(LABEL) | OPT(SUITE) | OPT(PUBLIC_KEY),
	.run = run_combine,
};
