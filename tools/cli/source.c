// SPDX-License-Identifier: MIT
/* Reading a SRC argument: a file, in one of three forms; a literal; or a kernel key. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "text.h"

/* The most text that a byte may take: "0x00, " and a line's end, in UTF-16. */
#define TEXT_PER_BYTE 16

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
		die("cannot open the %s '%s': %m", what, path);
	do {
		len = buffer_read(buffer, fd);
	} while (len > 0 && buffer->len <= limit);
	if (len < 0)
		die("cannot read the %s '%s': %m", what, path);
	if (!is_stdin)
		close(fd);
	return buffer;
}

static struct buffer *read_text(const char *what, const char *path, size_t limit,
				bool (*decode)(struct buffer *text, struct problem *problem))
{
	struct buffer *text = read_file(what, path, limit * TEXT_PER_BYTE);
	struct problem problem;

	if (text->len > limit * TEXT_PER_BYTE)
		die("the %s '%s' is too long: the most is %zu bytes", what, path, limit);
	to_ascii(text, detect_encoding(text->data, text->len));
	if (decode(text, &problem))
		return text;
	if (problem.line)
		die("the %s '%s', line %zu: %s", what, path, problem.line, problem.what);
	die("the %s '%s': %s", what, path, problem.what);
}

static void refuse_text(const char *what, const char *path, const struct buffer *share)
{
	static const char * const names[] = {
		[LOOKS_HEX] = "hex", [LOOKS_BASE64] = "base64", [LOOKS_PEM] = "PEM",
	};
	enum look look = sniff(bytes_of(share));

	if (look == LOOKS_BINARY)
		return;
	die("the %s '%s' looks like %s text; use %s:%s, or binfile:%s if it really is binary",
	    what, path, names[look], look == LOOKS_HEX ? "hexfile" : "b64file", path, path);
}

static struct buffer *read_any_file(const char *what, const char *source, size_t limit,
				    bool is_share)
{
	const char *hex = after_prefix(source, "hexfile:");
	const char *base64 = after_prefix(source, "b64file:");
	const char *binary = after_prefix(source, "binfile:");
	const char *path = hex ?: base64 ?: binary ?: source;
	struct buffer *value;

	if (hex || base64)
		value = read_text(what, path, limit, hex ? decode_hex : decode_base64);
	else
		value = read_file(what, path, limit);
	if (is_share && path == source)
		refuse_text(what, path, value);
	if (value->len > limit)
		die("the %s '%s' is too long: the most is %zu bytes", what, path, limit);
	return value;
}

static bool is_literal(const char *source)
{
	return after_prefix(source, "hex:") || after_prefix(source, "text:");
}

static struct skprf_share read_secret(const char *what, const char *source, size_t limit)
{
	const char *name = after_prefix(source, "key:");
	struct buffer *secret;

	if (name)
		return (struct skprf_share) { .key = must(skprf_find_key(name, &library_error)) };
	secret = read_any_file(what, source, limit, true);
	return (struct skprf_share) { .data = secret->data, .len = secret->len };
}

struct skprf_share read_share(const char *source)
{
	if (is_literal(source))
		usage_error("ps shows arguments, so a share cannot be hex: or text:; use a file");
	return read_secret("share", source, SKPRF_MAX_SHARE_SIZE);
}

/* No @source gives no salt. */
struct skprf_share read_salt(const char *source)
{
	if (!source)
		return (struct skprf_share) {};
	if (is_literal(source))
		usage_error("ps shows arguments, so a salt cannot be hex: or text:; %s",
			    "pipe a public one in: echo DIGITS | skprf ... --salt hexfile:-");
	return read_secret("salt", source, SKPRF_MAX_SALT_SIZE);
}

/* No @source gives an empty value. */
struct skprf_bytes read_public(const char *what, const char *source)
{
	const char *text = source ? after_prefix(source, "text:") : "";
	struct problem problem;
	struct buffer *value;
	const char *hex;

	if (text)
		return (struct skprf_bytes) { text, strlen(text) };
	if (after_prefix(source, "key:"))
		usage_error("only a share can be a kernel key, not the %s", what);
	hex = after_prefix(source, "hex:");
	if (!hex)
		return bytes_of(read_any_file(what, source, SKPRF_MAX_CONTEXT_SIZE, false));

	value = buffer_new();
	buffer_set(value, hex, strlen(hex));
	to_ascii(value, UTF8);
	if (!decode_hex(value, &problem))
		usage_error("the %s after hex: has %s", what, problem.what);
	return bytes_of(value);
}

/* The same for a value that is never text, such as a ciphertext. */
struct skprf_bytes read_public_binary(const char *what, const char *source)
{
	return read_public(what, source);
}

void read_check_file(const char *path, uint8_t check[SKPRF_CHECK_SIZE])
{
	struct buffer *text = read_text("check file", path, 4096, decode_hex);

	if (text->len != SKPRF_CHECK_SIZE)
		die("the check file '%s' is not one line of %d hex digits, as --save-check writes",
		    path, 2 * SKPRF_CHECK_SIZE);
	memcpy(check, text->data, SKPRF_CHECK_SIZE);
}
