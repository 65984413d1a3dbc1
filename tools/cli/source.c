// SPDX-License-Identifier: MIT
/* Reading a SRC argument: a file, in one of three forms; a literal; or a kernel key. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "text.h"

/* The most text that a byte may take: "0x00, " and a line's end, in UTF-16. */
#define TEXT_PER_BYTE 16

/* Room for a check value in any encoding, with blank lines around it. */
#define MAX_CHECK_FILE_SIZE 1024

/* What an input is for, which decides how it is read. */
struct role {
	const char *name;
	size_t min, max;	/* in bytes; the library refuses fewer than @min */
	bool is_secret;
	bool may_be_text;
};

static bool stdin_is_taken;

const char *after_prefix(const char *text, const char *prefix)
{
	size_t len = strlen(prefix);

	return strncmp(text, prefix, len) ? NULL : text + len;
}

void reserve_stdin(void)
{
	/* A second reader would find it empty, and an empty context is valid. */
	if (stdin_is_taken)
		usage_error("standard input can supply only one input");
	stdin_is_taken = true;
}

/* Reads to the end, or to somewhere past @limit. */
static struct buffer *read_file(const char *what, const char *path, size_t limit)
{
	bool is_stdin = !strcmp(path, "-") || !strcmp(path, "/dev/stdin") ||
			!strcmp(path, "/dev/fd/0");
	struct buffer *buffer = buffer_new();
	int fd = STDIN_FILENO;
	ssize_t len;

	if (is_stdin)
		reserve_stdin();
	else
		fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
	if (fd < 0)
		die("cannot open the %s %s: %m", what, shown_path(path));
	do {
		len = buffer_read(buffer, fd);
	} while (len > 0 && buffer->len <= limit);
	if (len < 0)
		die("cannot read the %s '%s': %m", what, path);
	if (!is_stdin)
		close(fd);
	return buffer;
}

static void refuse_if_longer(const struct role *role, const char *path, const struct buffer *read,
			     size_t limit)
{
	if (read->len > limit)
		die("the %s '%s' is too long: the most is %zu bytes", role->name, path, role->max);
}

static struct buffer *read_binary(const struct role *role, const char *path)
{
	struct buffer *value = read_file(role->name, path, role->max);

	refuse_if_longer(role, path, value, role->max);
	return value;
}

static struct buffer *read_encoded(const struct role *role, const char *path,
				   bool (*decode)(struct buffer *text, struct problem *problem))
{
	struct buffer *text = read_file(role->name, path, role->max * TEXT_PER_BYTE);
	struct problem problem;

	refuse_if_longer(role, path, text, role->max * TEXT_PER_BYTE);
	to_ascii(text, detect_encoding(text->data, text->len));
	if (role->is_secret && is_public_pem(text))
		die("the %s '%s' is a public key, a certificate or the like, which is no secret",
		    role->name, path);
	if (!decode(text, &problem)) {
		if (problem.line)
			die("the %s '%s', line %zu: %s", role->name, path, problem.line,
			    problem.what);
		die("the %s '%s': %s", role->name, path, problem.what);
	}
	refuse_if_longer(role, path, text, role->max);
	return text;
}

static void refuse_encoded(const char *what, const char *path, enum look look)
{
	static const char * const names[] = {
		[LOOKS_HEX] = "hex", [LOOKS_BASE64] = "base64", [LOOKS_PEM] = "PEM",
	};

	if (look == LOOKS_BINARY)
		return;
	die("the %s '%s' looks like %s text; use %s:%s, or binfile:%s if it really is binary",
	    what, path, names[look], look == LOOKS_HEX ? "hexfile" : "b64file", path, path);
}

/* A path with no prefix is read as binary, but the user may not have meant that. */
static struct buffer *read_bare(const struct role *role, const char *path)
{
	struct buffer *value = read_file(role->name, path, role->max);

	if (role->is_secret)
		refuse_encoded(role->name, path, sniff(bytes_of(value)));
	refuse_if_longer(role, path, value, role->max);
	if (!role->may_be_text && value->len >= role->min && is_text(bytes_of(value)))
		warning("the %s '%s' is text, %s; binfile:%s says so without this warning",
			role->name, path, "and is hashed as it is, last newline included", path);
	return value;
}

static struct buffer *read_any_file(const struct role *role, const char *source)
{
	const char *hex = after_prefix(source, "hexfile:");
	const char *base64 = after_prefix(source, "b64file:");
	const char *binary = after_prefix(source, "binfile:");

	if (hex)
		return read_encoded(role, hex, decode_hex_file);
	if (base64)
		return read_encoded(role, base64, decode_base64_file);
	return binary ? read_binary(role, binary) : read_bare(role, source);
}

static bool is_literal(const char *source)
{
	return after_prefix(source, "hex:") || after_prefix(source, "text:");
}

static struct skprf_share read_secret(const char *what, const char *source, size_t min, size_t max)
{
	struct role role = { .name = what, .min = min, .max = max, .is_secret = true };
	const char *name = after_prefix(source, "key:");
	struct buffer *secret;

	if (name)
		return (struct skprf_share) { .key = must(skprf_find_key(name, &library_error)) };
	secret = read_any_file(&role, source);
	return (struct skprf_share) { .data = secret->data, .len = secret->len };
}

struct skprf_share read_share(const char *source)
{
	if (is_literal(source))
		usage_error("ps shows arguments, so a share cannot be hex: or text:; use a file");
	return read_secret("share", source, SKPRF_MIN_SHARE_SIZE, SKPRF_MAX_SHARE_SIZE);
}

/* No @source gives no salt. */
struct skprf_share read_salt(const char *source)
{
	if (!source)
		return (struct skprf_share) {};
	if (is_literal(source))
		usage_error("ps shows arguments, so a salt cannot be hex: or text:; use a file, %s",
			    "or pipe a public one in: echo DIGITS | skprf ... --salt hexfile:-");
	return read_secret("salt", source, 0, SKPRF_MAX_SALT_SIZE);
}

static struct skprf_bytes read_value(const char *what, const char *source, bool may_be_text)
{
	struct role role = {
		.name = what, .max = SKPRF_MAX_CONTEXT_SIZE, .may_be_text = may_be_text,
	};
	const char *text = source ? after_prefix(source, "text:") : "";
	struct problem problem;
	struct buffer *value;
	const char *hex;

	if (text)
		return (struct skprf_bytes) { text, strlen(text) };
	if (after_prefix(source, "key:"))
		usage_error("only a share or a salt can be a kernel key, not the %s", what);
	hex = after_prefix(source, "hex:");
	if (!hex)
		return bytes_of(read_any_file(&role, source));

	value = buffer_new();
	buffer_set(value, hex, strlen(hex));
	to_ascii(value, UTF8);
	if (!decode_hex(value, &problem))
		usage_error("the %s after hex: has %s", what, problem.what);
	return bytes_of(value);
}

/* No @source gives an empty value. */
struct skprf_bytes read_public(const char *what, const char *source)
{
	return read_value(what, source, true);
}

/* The same for a value that should not be text, such as a ciphertext. */
struct skprf_bytes read_public_binary(const char *what, const char *source)
{
	return read_value(what, source, false);
}

/* Whether @text is one run of @width hex digits, with nothing but space around it. */
static bool is_one_hex_word(const struct buffer *text, size_t width)
{
	size_t n_digits = 0;

	for (size_t at = 0; at < text->len; at++) {
		uint32_t c = text->data[at];

		if (is_hex_digit(c))
			n_digits++;
		else if (!(is_blank(c) | is_newline(c)) || (n_digits && n_digits != width))
			return false;
	}
	return n_digits == width;
}

void read_check_file(const char *path, uint8_t check[SKPRF_CHECK_SIZE])
{
	struct buffer *text = read_file("check file", path, MAX_CHECK_FILE_SIZE);
	bool fits = text->len <= MAX_CHECK_FILE_SIZE;
	struct problem problem;

	to_ascii(text, detect_encoding(text->data, text->len));
	if (!fits || !is_one_hex_word(text, 2 * SKPRF_CHECK_SIZE) || !decode_hex(text, &problem))
		die("the check file '%s' is not one line of %d hex digits, as --save-check writes",
		    path, 2 * SKPRF_CHECK_SIZE);
	memcpy(check, text->data, SKPRF_CHECK_SIZE);
}
