// SPDX-License-Identifier: MIT
/*
 * The command line.  getopt_long() takes abbreviations, which a later option
 * could make ambiguous, and lets a repeated option replace the first unnoticed.
 */
#include <string.h>

#include "cli.h"

static const struct {
	const char *name;
	bool is_flag;
	size_t most;	/* if it may be repeated */
} options[N_OPTIONS] = {
	[OPT_BASE64] = { "--base64", .is_flag = true },
	[OPT_CHECK] = { .name = "--check" },
	[OPT_CIPHERTEXT] = { "--ciphertext", .most = SKPRF_MAX_SHARES },
	[OPT_CONTEXT] = { .name = "--context" },
	[OPT_COSTS] = { .name = "--costs" },
	[OPT_COUNT] = { .name = "--count" },
	[OPT_DUMMY] = { "--dummy", .most = SKPRF_MAX_ORACLES },
	[OPT_EMBED] = { .name = "--embed" },
	[OPT_ENTROPY] = { .name = "--entropy" },
	[OPT_FROM] = { .name = "--from" },
	[OPT_HASH] = { .name = "--hash" },
	[OPT_HASH_QUERIES] = { .name = "--hash-queries" },
	[OPT_HELP] = { "--help", .is_flag = true },
	[OPT_JSON] = { "--json", .is_flag = true },
	[OPT_KEYRING] = { .name = "--keyring" },
	[OPT_LABEL] = { .name = "--label" },
	[OPT_LENGTH] = { .name = "--length" },
	[OPT_LIST] = { "--list", .is_flag = true },
	[OPT_MODE] = { .name = "--mode" },
	[OPT_ORACLE] = { "--oracle", .most = SKPRF_MAX_ORACLES },
	[OPT_OUT] = { .name = "--out" },
	[OPT_PACE] = { .name = "--pace" },
	[OPT_PRF_QUERIES] = { .name = "--prf-queries" },
	[OPT_PUBLIC_KEY] = { .name = "--public-key" },
	[OPT_REPLACE] = { "--replace", .is_flag = true },
	[OPT_SALT] = { .name = "--salt" },
	[OPT_SAVE_CHECK] = { .name = "--save-check" },
	[OPT_SHARE] = { "--share", .most = SKPRF_MAX_SHARES },
	[OPT_SKIP] = { "--skip", .is_flag = true },
	[OPT_SUITE] = { .name = "--suite" },
	[OPT_SVG] = { .name = "--svg" },
	[OPT_TIMEOUT] = { .name = "--timeout" },
	[OPT_TO_FSCRYPT] = { .name = "--to-fscrypt" },
	[OPT_TO_KEY] = { .name = "--to-key" },
	[OPT_TO_SHARE] = { .name = "--to-share" },
	[OPT_WEIGHTS] = { .name = "--weights" },
	[OPT_BUDGET] = { "BUDGET", .most = SKPRF_MAX_ORACLES },
};

const char *option_name(enum option which)
{
	return options[which].name;
}

static void add_value(struct args *args, enum option which, char *value)
{
	if (args->count[which] && !options[which].most)
		usage_error("%s is given twice", options[which].name);
	if (args->count[which] && args->count[which] == options[which].most)
		usage_error("%s is given more than %zu times", options[which].name,
			    options[which].most);
	args->values[which][args->count[which]++] = value;
}

static enum option find_option(const struct command *command, char *word, size_t len)
{
	if (!strcmp(word, "-h"))
		return OPT_HELP;
	for (enum option which = 0; which < OPT_BUDGET; which++)
		if ((command->options | OPT(HELP)) >> which & 1 &&
		    !strncmp(word, options[which].name, len) && !options[which].name[len])
			return which;
	word[len] = '\0';
	usage_error("%s has no option %s; see 'skprf %s --help'", command->name, shown(word),
		    command->name);
}

/* Takes the option at @argv, and returns the last word that it used. */
static char **take_option(struct args *args, const struct command *command, char **argv)
{
	char *rest = strchrnul(*argv, '=');
	enum option which = find_option(command, *argv, rest - *argv);

	if (options[which].is_flag && *rest)
		usage_error("%s takes no value", options[which].name);
	if (options[which].is_flag)
		add_value(args, which, rest);
	else if (*rest)
		add_value(args, which, rest + 1);
	else if (argv[1] && !after_prefix(argv[1], "--"))
		add_value(args, which, *++argv);
	else
		usage_error("%s needs a value", options[which].name);
	return argv;
}

void parse_args(struct args *args, const struct command *command, char **argv)
{
	bool options_ended = false;

	for (; *argv && !option(args, OPT_HELP); argv++) {
		if (!options_ended && !strcmp(*argv, "--"))
			options_ended = true;
		else if (!options_ended && **argv == '-' && (*argv)[1])
			argv = take_option(args, command, argv);
		else if (command->options & OPT(BUDGET))
			add_value(args, OPT_BUDGET, *argv);
		else	/* However short, it may be one word of a passphrase. */
			usage_error("unexpected argument %s; an option takes one value",
				    withheld(*argv));
	}
}

/* Returns the first of a set of options that was given, or -1. */
static int first_given(const struct args *args, uint64_t set)
{
	for (enum option which = 0; which < N_OPTIONS; which++)
		if (set >> which & 1 && args->count[which])
			return which;
	return -1;
}

void require(const struct args *args, enum option which)
{
	if (!args->count[which])
		usage_error("%s is missing", options[which].name);
}

void forbid_with(const struct args *args, enum option which, uint64_t others)
{
	int other = first_given(args, others);

	if (args->count[which] && other >= 0)
		usage_error("%s does not go with %s", options[other].name, options[which].name);
}

void only_with(const struct args *args, uint64_t dependents, uint64_t any_of)
{
	int dependent = first_given(args, dependents);

	if (dependent >= 0 && first_given(args, any_of) < 0)
		usage_error("%s needs %s", options[dependent].name,
			    options[ffsll(any_of) - 1].name);
}

uint64_t count_argument(const char *what, const char *text, uint64_t min, uint64_t max)
{
	uint64_t count;

	if (!parse_count(text, &count) || count < min || count > max)
		usage_error("%s must be a count from %ju to %ju, like 1024 or 2^10, not %s",
			    what, min, max, shown(text));
	return count;
}

unsigned int hash_argument(const char *name)
{
	int hash = skprf_hash_by_name(name);

	if (hash < 0)
		usage_error("unknown hash %s; 'skprf info' lists them", shown(name));
	return hash;
}
