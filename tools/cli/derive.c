// SPDX-License-Identifier: MIT
/* skprf derive */
#include "derive.h"

static unsigned int mode_argument(const char *name)
{
	int mode = skprf_mode_by_name(name);

	if (mode < 0)
		usage_error("unknown mode %s; 'skprf derive --help' lists them", shown(name));
	return mode;
}

struct skprf_prf choose_prf(const struct args *args, struct skprf_share *shares)
{
	require(args, OPT_SHARE);
	return (struct skprf_prf) {
		.hash = hash_argument(option(args, OPT_HASH) ?: "sha256"),
		.mode = mode_argument(option(args, OPT_MODE) ?: "concat"),
		.shares = shares,
		.n_shares = args->count[OPT_SHARE],
	};
}

void read_shares(const struct args *args, struct skprf_share *shares)
{
	for (size_t i = 0; i < args->count[OPT_SHARE]; i++)
		shares[i] = read_share(args->values[OPT_SHARE][i]);
}

static void run_derive(const struct args *args)
{
	struct skprf_share shares[SKPRF_MAX_SHARES];
	struct skprf_prf prf = choose_prf(args, shares);
	struct skprf_bytes context;
	struct output output;
	int device, result;

	choose_output(&output, args, prf.hash, prf.mode);
	read_shares(args, shares);
	output.extras.salt = read_salt(option(args, OPT_SALT));
	context = read_public("context", option(args, OPT_CONTEXT));
	device = prepare_output(&output, args);
	result = skprf_derive_with(device, &prf, context, &output.extras, &output.key,
				   &library_error);
	deliver(&output, args, result);
}

const struct command derive_command = {
	.name = "derive",
	.summary = "derive a key from secret shares and a context",
	.help = "Usage: skprf derive [--hash H] [--mode M] --share SRC... [--salt SRC]\n"
		"                    [--context SRC] [--length N]\n"
		"                    [--save-check FILE | --check FILE] [OUTPUT]\n\n"
		"Derive a key that is secret as long as one of the shares is.\n\n"
		PRF_HELP
		"  --context SRC      public input, up to 4 MiB (default: empty)\n"
		"  --mode concat      the default, and right unless a protocol says otherwise\n"
		"  --mode xor         for independent shares of one length, and a fresh context\n"
		"  --mode raw         H(shares || context).  Safe only if the protocol fixes each\n"
		"                     share's length, and the hash is SHA-3 or the context's\n"
		"                     length is fixed too.  Use its shares in no other mode.\n"
		"\nThe standard modes join the shares with no framing, so the protocol must fix\n"
		"each share's length.  Their context has up to 64 KiB.\n"
		"  --mode hkdf        HKDF of RFC 5869: up to 255 digests\n"
		"  --mode hkdf-extract\n"
		"                     its first step: no context, and up to one digest\n"
		"  --mode hkdf-expand its second step, keyed with the shares\n"
		"  --mode onestep     the one-step KDF of NIST SP 800-56C.  With SHA-2 the\n"
		"                     context's length must be fixed.\n"
		"  --mode onestep-hmac\n"
		"                     the same on HMAC\n"
		"  --salt SRC         up to 8192 bytes, for hkdf, hkdf-extract and onestep-hmac\n"
		"                     (default: zeros)\n"
		VALUES_HELP,
	.options = PRF_OPTIONS | OPT(CONTEXT) | OPT(SALT),
	.run = run_derive,
};
