// SPDX-License-Identifier: MIT
/* skprf combine */
#include "derive.h"
#include "info.h"

static void combine_kems(const struct args *args)
{
	struct skprf_bytes ciphertexts[SKPRF_MAX_SHARES], label;
	struct skprf_share shares[SKPRF_MAX_SHARES];
	struct skprf_prf prf = choose_prf(args, shares);
	struct output output;
	int device, result;

	only_with(args, OPT(PUBLIC_KEY), OPT(SUITE));
	if (prf.mode == SKPRF_MODE_RAW)
		usage_error("combine takes concat or xor; for a standard in raw mode use --suite");
	if (!is_concat_or_xor(prf.mode))
		usage_error("combine takes concat or xor; for %s use 'skprf derive'",
			    skprf_mode_name(prf.mode));
	if (args->count[OPT_CIPHERTEXT] != prf.n_shares)
		usage_error("each --share needs one --ciphertext, but there are %zu and %zu",
			    prf.n_shares, args->count[OPT_CIPHERTEXT]);
	choose_output(&output, args, prf.hash, prf.mode);
	read_shares(args, shares);
	for (size_t i = 0; i < prf.n_shares; i++)
		ciphertexts[i] = read_public_binary("ciphertext", args->values[OPT_CIPHERTEXT][i]);
	label = read_public("label", option(args, OPT_LABEL));
	device = prepare_output(&output, args);
	result = skprf_combine_with(device, &prf, ciphertexts, label, &output.extras, &output.key,
				    &library_error);
	deliver(&output, args, result);
}

static const struct skprf_suite *choose_suite(const struct args *args)
{
	const struct skprf_suite *suite = skprf_suite_by_name(option(args, OPT_SUITE));
	size_t wanted;

	if (!suite)
		usage_error("%s", unknown_suite_advice(option(args, OPT_SUITE)));
	forbid_with(args, OPT_SUITE,
		    OPT(HASH) | OPT(MODE) | OPT(LABEL) | OPT(LENGTH) | CHECK_OPTIONS);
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
	struct skprf_share shares[2] = {};
	struct skprf_suite_input input;
	struct output output;
	int device, result;

	choose_output(&output, args, suite->hash, SKPRF_MODE_RAW);
	read_shares(args, shares);
	if (shares[0].key || shares[1].key)
		die("a suite is raw mode, and only concat and the standard modes take kernel keys");
	input.post_quantum = (struct skprf_bytes) { shares[0].data, shares[0].len };
	input.classical = (struct skprf_bytes) { shares[1].data, shares[1].len };
	input.ciphertext = read_public_binary("ciphertext", option(args, OPT_CIPHERTEXT));
	input.public_key = read_public_binary("public key", option(args, OPT_PUBLIC_KEY));
	device = prepare_output(&output, args);
	result = skprf_suite_combine_with(device, suite, &input, &output.extras, &output.key,
					  &library_error);
	deliver(&output, args, result);
}

static void run_combine(const struct args *args)
{
	if (option(args, OPT_SUITE))
		combine_suite(args);
	else
		combine_kems(args);
}

const struct command combine_command = {
	.name = "combine",
	.summary = "combine the secrets of a hybrid key exchange",
	.help = "Usage: skprf combine [--hash H] [--mode concat|xor]\n"
		"                     (--share SRC --ciphertext SRC)... [--label SRC]\n"
		"                     [--length N] [--save-check FILE | --check FILE] [OUTPUT]\n"
		"       skprf combine --suite NAME --share SRC --share SRC\n"
		"                     [--ciphertext SRC --public-key SRC] [OUTPUT]\n\n"
		"Combine the shared secrets of any KEMs, binding each one's ciphertext.\n\n"
		PRF_HELP
		"  --ciphertext SRC   the ciphertext of the share in the same position\n"
		"  --label SRC        names your protocol (default: empty)\n"
		"  --mode M           concat (the default), or xor for secrets of one length\n"
		"  --suite NAME       a standard's combiner instead; 'skprf info' lists them,\n"
		"                     with the names that the standards use, which work too.\n"
		"                     Give the post-quantum secret, the classical secret, and\n"
		"                     the classical ciphertext and --public-key.  Suites are raw\n"
		"                     mode, safe by their fixed sizes: use their secrets in no\n"
		"                     other mode.  None binds the post-quantum ciphertext.\n"
		VALUES_HELP,
	.options = PRF_OPTIONS | OPT(CIPHERTEXT) | OPT(LABEL) | OPT(SUITE) | OPT(PUBLIC_KEY),
	.run = run_combine,
};
