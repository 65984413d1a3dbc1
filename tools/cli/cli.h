/* SPDX-License-Identifier: MIT */
/* What the files of the skprf command share. */
#ifndef SKPRF_CLI_H
#define SKPRF_CLI_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include <skprf.h>

#define ARRAY_SIZE(array) (sizeof((array)) / sizeof(*(array)))
#define NO_RETURN __attribute__((__noreturn__))
#define PRINTF_LIKE __attribute__((__format__(__printf__, 1, 2)))

/* fail.c: only the first complaint is printed, so a failure is always one line. */
extern struct skprf_error library_error;

PRINTF_LIKE void warning(const char *format, ...);
PRINTF_LIKE void complain(const char *format, ...);
PRINTF_LIKE NO_RETURN void die(const char *format, ...);
PRINTF_LIKE NO_RETURN void usage_error(const char *format, ...);
bool has_complained(void);
long must(long ret);

/*
 * shown.c: a message takes what the user typed only through these.  They return
 * it in quotes, or a stand-in if it might be a secret, and leave errno alone.
 */
void remember_arguments(char **argv);
const char *withheld(const char *word);
const char *shown(const char *word);
const char *shown_path(const char *path);

/* buffer.c: memory for secrets, wiped when it moves, is freed, or the program exits. */
struct buffer {
	uint8_t *data;
	size_t len;
	size_t size;
	struct buffer *next;
};

struct buffer *buffer_new(void);
void buffer_reserve(struct buffer *buffer, size_t size);
void buffer_set(struct buffer *buffer, const void *data, size_t len);
ssize_t buffer_read(struct buffer *buffer, int fd);
void free_buffers(void);

static inline struct skprf_bytes bytes_of(const struct buffer *buffer)
{
	return (struct skprf_bytes) { buffer->data, buffer->len };
}

/* options.c */
enum option {
	OPT_BASE64, OPT_CHECK, OPT_CIPHERTEXT, OPT_CONTEXT, OPT_COSTS, OPT_COUNT, OPT_DUMMY,
	OPT_EMBED, OPT_ENTROPY, OPT_FROM, OPT_HASH, OPT_HASH_QUERIES, OPT_HELP, OPT_JSON,
	OPT_KEYRING, OPT_LABEL, OPT_LENGTH, OPT_LIST, OPT_MODE, OPT_ORACLE, OPT_OUT, OPT_PACE,
	OPT_PRF_QUERIES, OPT_PUBLIC_KEY, OPT_REPLACE, OPT_SALT, OPT_SAVE_CHECK, OPT_SHARE,
	OPT_SKIP, OPT_SUITE, OPT_SVG, OPT_TIMEOUT, OPT_TO_FSCRYPT, OPT_TO_KEY, OPT_TO_SHARE,
	OPT_WEIGHTS,
	OPT_BUDGET,	/* the arguments that are no options */
	N_OPTIONS
};

#define OPT(name) (UINT64_C(1) << OPT_##name)

struct args {
	char *values[N_OPTIONS][SKPRF_MAX_ORACLES];
	size_t count[N_OPTIONS];
};

struct command {
	const char *name;
	const char *summary;
	const char *help;
	uint64_t options;
	void (*run)(const struct args *args);
};

extern const struct command derive_command, combine_command, schedule_command, mux_command,
	bound_command, info_command;

/* An option's value ("" if it takes none), or NULL if it was not given. */
static inline char *option(const struct args *args, enum option which)
{
	return args->values[which][0];
}

const char *option_name(enum option which);
void parse_args(struct args *args, const struct command *command, char **argv);
void require(const struct args *args, enum option which);
void forbid_with(const struct args *args, enum option which, uint64_t others);
void only_with(const struct args *args, uint64_t dependents, uint64_t any_of);
uint64_t count_argument(const char *what, const char *text, uint64_t min, uint64_t max);
unsigned int hash_argument(const char *name);

/* number.c */
bool parse_count(const char *text, uint64_t *count);
bool parse_real(const char *text, double *value);
bool parse_log2(const char *text, double *logarithm);

/* source.c */
const char *after_prefix(const char *text, const char *prefix);
void reserve_stdin(void);
struct skprf_share read_share(const char *source);
struct skprf_share read_salt(const char *source);
struct skprf_bytes read_public(const char *what, const char *source);
struct skprf_bytes read_public_binary(const char *what, const char *source);
void read_check_file(const char *path, uint8_t check[SKPRF_CHECK_SIZE]);

/* files.c */
int write_all(int fd, const void *data, size_t len);
void save_file(const char *path, const void *data, size_t len, mode_t mode);
void catch_sigpipe(void);

/* plan.c */
#define PLAN_OPTIONS (OPT(WEIGHTS) | OPT(COSTS))
#define PLAN_HELP \
	"  --weights W,W,...  one weight an oracle, 1 to 2^20 (default: all 1)\n" \
	"  --costs C,C,...    pick the weights from the cost of one call of each oracle\n"

struct plan {
	size_t n_oracles;
	struct skprf_budget budgets[SKPRF_MAX_ORACLES];
	double costs[SKPRF_MAX_ORACLES];
	bool has_costs;
};

void plan_add_oracle(struct plan *plan, const char *budget);
void plan_read_options(struct plan *plan, const struct args *args);
void plan_choose_weights(struct plan *plan, int device);

#endif /* SKPRF_CLI_H */
