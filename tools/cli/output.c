// SPDX-License-Identifier: MIT
/* Where a derived key and its check value go. */
#include <linux/keyctl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "derive.h"
#include "files.h"
#include "text.h"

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
		usage_error("--keyring must be @u, @s, @us or a serial, not %s", shown(name));
	return serial;
}

static void choose_destination(struct output *output, const struct args *args)
{
	forbid_with(args, OPT_BASE64, OPT(OUT) | STORE_OPTIONS);
	forbid_with(args, OPT_OUT, STORE_OPTIONS);
	forbid_with(args, OPT_TO_KEY, OPT(TO_FSCRYPT) | OPT(TO_SHARE));
	forbid_with(args, OPT_TO_FSCRYPT, OPT(TO_SHARE));
	only_with(args, OPT(REPLACE), OPT(TO_SHARE));

	output->key.key_description = option(args, OPT_TO_KEY) ?: option(args, OPT_TO_FSCRYPT) ?:
				      option(args, OPT_TO_SHARE);
	if (output->key.key_description)
		output->key.keyring = keyring_argument(option(args, OPT_KEYRING));
	else if (option(args, OPT_KEYRING))
		usage_error("--keyring needs --to-key, --to-fscrypt or --to-share");

	if (option(args, OPT_TO_FSCRYPT))
		output->extras.flags |= SKPRF_DERIVE_TO_FSCRYPT;
	if (option(args, OPT_TO_SHARE))
		output->extras.flags |= SKPRF_DERIVE_TO_SHARE;
	if (option(args, OPT_REPLACE))
		output->extras.flags |= SKPRF_DERIVE_REPLACE;
}

static size_t choose_length(const struct args *args, unsigned int hash, unsigned int mode)
{
	bool gives_one_digest = mode == SKPRF_MODE_RAW || mode == SKPRF_MODE_HKDF_EXTRACT;

	if (option(args, OPT_LENGTH))
		return count_argument("--length", option(args, OPT_LENGTH), 1,
				      SKPRF_MAX_OUTPUT_SIZE);
	if (option(args, OPT_TO_FSCRYPT) && !gives_one_digest)
		return SKPRF_MAX_FSCRYPT_SIZE;
	return skprf_digest_size(hash);
}

static const char *path_of_source(const char *source)
{
	return after_prefix(source, "binfile:") ?: after_prefix(source, "hexfile:") ?:
	       after_prefix(source, "b64file:") ?: source;
}

/* One slip of the hand must not put a check value in the place of a share. */
static void protect_inputs_from(const struct args *args, const char *check_path)
{
	static const enum option inputs[] = { OPT_SHARE, OPT_CONTEXT, OPT_CIPHERTEXT, OPT_LABEL };

	for (size_t i = 0; i < ARRAY_SIZE(inputs); i++)
		for (size_t n = 0; n < args->count[inputs[i]]; n++)
			if (is_same_file(check_path, path_of_source(args->values[inputs[i]][n])))
				usage_error("--save-check would overwrite the file of %s",
					    option_name(inputs[i]));
}

static void choose_check(struct output *output, const struct args *args, unsigned int mode)
{
	enum option which = option(args, OPT_CHECK) ? OPT_CHECK : OPT_SAVE_CHECK;
	const char *path = option(args, which), *key_path = option(args, OPT_OUT) ?: "-";

	if (!path)
		return;
	forbid_with(args, OPT_CHECK, OPT(SAVE_CHECK));
	if (!is_concat_or_xor(mode))
		usage_error("%s does not go with %s: only concat and xor have a check value",
			    option_name(which), skprf_mode_name(mode));
	if (is_same_file(path, key_path))
		usage_error("%s and --out name the same file", option_name(which));
	if (which == OPT_SAVE_CHECK && is_stdout(path) && is_stdout(key_path))
		usage_error("--save-check cannot share standard output with the key or its serial");
	if (which == OPT_SAVE_CHECK)
		protect_inputs_from(args, path);

	output->extras.flags |= which == OPT_CHECK ? SKPRF_DERIVE_CHECK : SKPRF_DERIVE_SAVE_CHECK;
	output->extras.check = output->check;
}

/* Judges the options, before any input is read. */
void choose_output(struct output *output, const struct args *args, unsigned int hash,
		   unsigned int mode)
{
	*output = (struct output) {};
	choose_destination(output, args);
	choose_check(output, args, mode);
	output->key.len = choose_length(args, hash, mode);
	if (!output->key.key_description) {
		struct buffer *key = buffer_new();

		buffer_reserve(key, output->key.len);
		output->key.data = key->data;
	}
}

static struct buffer *check_line(const struct output *output)
{
	struct buffer *line = buffer_new();

	encode_hex_line(line, (struct skprf_bytes) { output->check, sizeof(output->check) });
	return line;
}

/*
 * The last step before the derivation; returns the device.  A stored key cannot
 * be taken back, since it has displaced its namesake, so a check file that cannot
 * be written must be found out now.
 */
int prepare_output(struct output *output, const struct args *args)
{
	const char *save_path = option(args, OPT_SAVE_CHECK);

	if (option(args, OPT_CHECK))
		read_check_file(option(args, OPT_CHECK), output->check);
	if (save_path && !is_stream(save_path)) {
		const struct buffer *line = check_line(output);

		rehearse_save(save_path, line->data, line->len);
	}
	return must(skprf_open(&library_error));
}

static void save_check(const struct output *output, const char *path)
{
	const struct buffer *line = check_line(output);
	mode_t mask = umask(0);

	umask(mask);
	save_file(path, line->data, line->len, 0666 & ~mask);
}

static void deliver_serial(const struct output *output, const char *check_path, int serial)
{
	static char note[64];
	char line[16];

	snprintf(note, sizeof(note), "; the key is stored all the same, as %d", serial);
	add_to_write_errors(note);
	if (check_path)
		save_check(output, check_path);
	save_file("-", line, snprintf(line, sizeof(line), "%d\n", serial), 0);
}

/* The key stays out of stdio's buffers. */
static void deliver_bytes(const struct output *output, const struct args *args)
{
	struct skprf_bytes key = { output->key.data, output->key.len };
	struct buffer *line = buffer_new();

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

/* @result is what the library returned. */
void deliver(const struct output *output, const struct args *args, int result)
{
	const char *check_path = option(args, OPT_SAVE_CHECK);

	must(result);
	catch_sigpipe();
	if (output->key.key_description) {
		deliver_serial(output, check_path, result);
	} else if (check_path && !is_stream(check_path)) {
		/* The old check value stays unless the new key has arrived. */
		deliver_bytes(output, args);
		add_to_write_errors("; the key is written all the same");
		save_check(output, check_path);
	} else {
		if (check_path)
			save_check(output, check_path);
		deliver_bytes(output, args);
	}
}
