// SPDX-License-Identifier: GPL-2.0
/*
 * No share and no output stays in the kernel's memory after use.
 *
 * Each case has a marker of its own, which this program holds inverted except
 * during the call.  A search takes long, so several cases share one.  Each runs
 * in a thread that then sleeps, and makes its calls deep in the kernel stack, so
 * that going to sleep does not overwrite their frames.
 */
#include <fcntl.h>
#include <pthread.h>
#include <sys/random.h>
#include <linux/if_alg.h>
#include <linux/keyctl.h>

#include "module/skprf_deep.h"
#include "module/skprf_scan.h"
#include "support/harness.h"
#include "support/mux.h"

struct secret {
	const struct wipe_case *wipe_case;
	struct scan_marker *marker;
	struct skprf_share_spec shares[SKPRF_MAX_SHARES];
	struct skprf_derive_args args;
	__u8 share[SKPRF_MAX_SHARE_SIZE], output[SKPRF_MAX_OUTPUT_SIZE];
	int device, to_close;
	bool done;
};

struct wipe_case {
	const char *name;
	void (*run)(struct secret *secret);
	__u32 share_len, out_len, mode, hash;
	bool in_output;		/* the marker is the output's end, not the share */
	__u32 copies;		/* that are still in use; these cases are the controls */
	bool on_stack;		/* the control for stacks */
};

static int deep_file;

static int deep_call(int fd, unsigned int command, const void *args)
{
	return call(deep_file, DEEP_CALL, &(struct deep_call){ fd, command, ptr_to_u64(args) });
}

static int deep_setkey(int alg, const void *key, size_t len)
{
	struct deep_call setkey = { alg, ALG_SET_KEY, ptr_to_u64(key), len };

	return call(deep_file, DEEP_CALL, &setkey);
}

/* One byte at a time, since a vector register would be saved to memory. */
static void invert(__u8 *to, const __u8 *from)
{
	for (int i = 0; i < SCAN_MARKER_SIZE; i++)
		__atomic_store_n(&to[i], ~from[i], __ATOMIC_RELAXED);
}

static void fill_with_marker(const struct secret *secret, __u8 *to, size_t len)
{
	for (size_t i = 0; i < len; i += SCAN_MARKER_SIZE)
		invert(to + i, secret->marker->inverse);
}

static void derive(struct secret *secret)
{
	REQUIRE_EQ(0, deep_call(secret->device, SKPRF_IOC_DERIVE, &secret->args));
}

static void derive_largest(struct secret *secret)
{
	secret->args.n_shares = SKPRF_MAX_SHARES;
	derive(secret);
}

/* With zeros for the second share, the sum is the marker too. */
static void derive_sum(struct secret *secret)
{
	secret->shares[1].data = ptr_to_u64(secret->output);
	secret->args.n_shares = 2;
	derive(secret);
}

static void refuse_equal_shares(struct secret *secret)
{
	secret->args.n_shares = 2;
	REQUIRE_EQ(-EINVAL, deep_call(secret->device, SKPRF_IOC_DERIVE, &secret->args));
}

static void fault_on_a_share(struct secret *secret)
{
	secret->shares[1].data = 0;
	secret->args.n_shares = 2;
	REQUIRE_EQ(-EFAULT, deep_call(secret->device, SKPRF_IOC_DERIVE, &secret->args));
}

static void fault_on_the_context(struct secret *secret)
{
	secret->args.context = 0;
	REQUIRE_EQ(-EFAULT, deep_call(secret->device, SKPRF_IOC_DERIVE, &secret->args));
}

/* Ciphertexts are public and not wiped.  The fault spares this one from reuse. */
static void leave_a_ciphertext(struct secret *secret)
{
	struct skprf_ciphertext_spec ciphertext = { ptr_to_u64(secret->share), 48 };

	secret->shares[0].data = ptr_to_u64(secret->output);
	secret->args.flags = SKPRF_DERIVE_KEM;
	secret->args.ciphertexts = ptr_to_u64(&ciphertext);
	fault_on_the_context(secret);
}

static void fault_on_the_output(struct secret *secret)
{
	derive(secret);
	secret->args.out = 0;
	REQUIRE_EQ(-EFAULT, deep_call(secret->device, SKPRF_IOC_DERIVE, &secret->args));
}

static void derive_from_a_key(struct secret *secret)
{
	secret->shares[0] = (struct skprf_share_spec){
		.key = add_session_key("logon", "skprf:marked", secret->share, SCAN_MARKER_SIZE),
	};
	derive(secret);
}

/* Raw mode is the bare hash, with which the format tells what a derivation holds. */
static void predict_inner_hash(struct secret *secret, __u8 *to)
{
	struct skprf_share_spec whole = { ptr_to_u64(secret->output + 32), 9 + 48 };
	struct skprf_derive_args hashing = derive_args(&whole, 1, to, 32);

	hashing.mode = SKPRF_MODE_RAW;
	memcpy(secret->output + 32, "skprf\1\1\0\x30", 9);
	memcpy(secret->output + 41, secret->share, 48);
	REQUIRE_EQ(0, deep_call(secret->device, SKPRF_IOC_DERIVE, &hashing));
}

static void derive_by_the_inner_hash(struct secret *secret)
{
	predict_inner_hash(secret, secret->output);
	secret->args.out = ptr_to_u64(secret->output + 32);
	derive(secret);
}

static void seal(struct secret *secret)
{
	struct skprf_derive_args sealing = secret->args;
	struct skprf_share_spec whole = { ptr_to_u64(secret->output + 32), 10 + 32 };
	struct skprf_derive_args hashing = derive_args(&whole, 1, secret->output, 32);

	predict_inner_hash(secret, secret->output + 42);
	memcpy(secret->output + 32, "skprf\3\0\x20\0\0", 10);
	hashing.mode = SKPRF_MODE_RAW;
	hashing.context_len = 0;
	REQUIRE_EQ(0, deep_call(secret->device, SKPRF_IOC_DERIVE, &hashing));

	sealing.flags = SKPRF_DERIVE_TO_KEY;
	sealing.out = 0;
	sealing.key_description = ptr_to_u64("test:sealed");
	sealing.keyring = KEY_SPEC_SESSION_KEYRING;
	REQUIRE(deep_call(secret->device, SKPRF_IOC_DERIVE, &sealing) > 0);
}

static int open_prf(struct secret *secret)
{
	struct skprf_oracle_spec oracle = prf_oracle(2, secret->shares, 1);
	struct skprf_mux_args args = { 0, 1, ptr_to_u64(&oracle) };
	int client = deep_call(secret->device, SKPRF_IOC_MUX, &args);

	REQUIRE(client >= 0);
	return client;
}

static void keep_prf(struct secret *secret)
{
	open_prf(secret);
}

static void close_prf(struct secret *secret)
{
	close(open_prf(secret));
}

static void ask_prf(int client, struct secret *secret)
{
	struct skprf_exchange_args args = exchange(0, "example", 7, secret->output, 32);

	REQUIRE_EQ(0, deep_call(client, SKPRF_IOC_QUERY, &args));
}

static void ask_and_keep_prf(struct secret *secret)
{
	ask_prf(open_prf(secret), secret);
}

/* Another thread closes, so that this one's stack keeps what the query left. */
static void ask_and_close_prf(struct secret *secret)
{
	int client = open_prf(secret);

	ask_prf(client, secret);
	secret->to_close = client;
}

static void abandon_an_answer(struct secret *secret)
{
	int client = open_prf(secret);
	struct skprf_exchange_args args = exchange(0, "example", 7, secret->output, 0);

	ask_prf(client, secret);
	REQUIRE_EQ(-ENOBUFS, deep_call(client, SKPRF_IOC_QUERY, &args));
	secret->to_close = client;
}

/* The default input is empty, so this derivation is what each dummy answers. */
static void discard_dummies(struct secret *secret)
{
	secret->args.context_len = 0;
	derive(secret);
	REQUIRE_EQ(0, deep_call(open_prf(secret), SKPRF_IOC_FINISH, NULL));
}

static void fail_to_create_a_mux(struct secret *secret)
{
	struct skprf_oracle_spec oracles[] = { prf_oracle(1, secret->shares, 1), server_oracle(1) };
	struct skprf_mux_args args = { 0, 2, ptr_to_u64(oracles) };

	REQUIRE_EQ(-EFAULT, deep_call(secret->device, SKPRF_IOC_MUX, &args));
}

static void relay_messages(struct secret *secret)
{
	struct mux mux = MUX(0, server_oracle(1));
	__u32 len = secret->shares[0].len;
	struct skprf_exchange_args send = exchange(0, secret->share, len, NULL, 0);
	struct skprf_exchange_args receive = exchange(0, NULL, 0, secret->output, len);

	REQUIRE_EQ(0, deep_call(mux.client, SKPRF_IOC_QUERY, &send));
	REQUIRE_EQ(0, deep_call(mux.servers[0], SKPRF_IOC_SERVE, &receive));
	send.flags = SEND;
	REQUIRE_EQ(0, deep_call(mux.servers[0], SKPRF_IOC_SERVE, &send));
	REQUIRE_EQ(0, deep_call(mux.client, SKPRF_IOC_QUERY, &receive));
}

/* AF_ALG wipes its own copy of the key. */
static int keyed_transform(struct secret *secret)
{
	int alg = alg_open("skprf(sha256)");
	__u8 blob[3 + 48] = { 1, 0, 48 };

	fill_with_marker(secret, blob + 3, 48);
	REQUIRE_EQ(0, deep_setkey(alg, blob, sizeof(blob)));
	explicit_bzero(blob, sizeof(blob));
	return alg;
}

static void key_with_a_sum(struct secret *secret)
{
	__u8 blob[5 + 2 * 48] = { 2, 0, 48, 0, 48 };

	secret->to_close = alg_open("skprf_xor(sha256)");
	fill_with_marker(secret, blob + 5, 48);
	REQUIRE_EQ(0, deep_setkey(secret->to_close, blob, sizeof(blob)));
	explicit_bzero(blob, sizeof(blob));
}

static void keep_transform(struct secret *secret)
{
	keyed_transform(secret);
}

static void rekey(struct secret *secret)
{
	const __u8 shorter[3 + 16] = { 1, 0, 16 };

	REQUIRE_EQ(0, deep_setkey(keyed_transform(secret), shorter, sizeof(shorter)));
}

static void fail_to_rekey(struct secret *secret)
{
	REQUIRE_EQ(-EINVAL, deep_setkey(keyed_transform(secret), "", 1));
}

static void free_transform(struct secret *secret)
{
	secret->to_close = keyed_transform(secret);
}

static void use_and_free_transform(struct secret *secret)
{
	secret->to_close = keyed_transform(secret);
	REQUIRE_EQ(32, alg_digest(secret->to_close, "x", 1, secret->output, 32));
}

static void *run_case(void *argument)
{
	struct secret *secret = argument;
	const struct wipe_case *wipe_case = secret->wipe_case;
	__u32 len = wipe_case->share_len ?: 48, out_len = wipe_case->out_len ?: 32;

	fill_with_marker(secret, secret->share, len);
	for (int i = 0; i < SKPRF_MAX_SHARES; i++)
		secret->shares[i] = (struct skprf_share_spec){ ptr_to_u64(secret->share), len };
	secret->args = derive_args(secret->shares, 1, secret->output, out_len);
	secret->args.mode = wipe_case->mode;
	secret->args.hash = wipe_case->hash ?: SKPRF_HASH_SHA256;

	wipe_case->run(secret);

	if (wipe_case->in_output)
		invert(secret->marker->inverse, secret->output + out_len - SCAN_MARKER_SIZE);
	explicit_bzero(secret->share, sizeof(secret->share));
	explicit_bzero(secret->output, sizeof(secret->output));
	__atomic_store_n(&secret->done, true, __ATOMIC_RELEASE);
	pause();
	return NULL;
}

static void start_case(const struct wipe_case *wipe_case, struct scan_marker *marker)
{
	struct secret *secret = shared_buffer(sizeof(*secret));
	pthread_t thread;

	/* Not from the seed: an earlier run may have left its controls behind. */
	REQUIRE_EQ(SCAN_MARKER_SIZE, getrandom(marker->inverse, SCAN_MARKER_SIZE, GRND_INSECURE));
	secret->wipe_case = wipe_case;
	secret->marker = marker;
	secret->device = open_device();
	REQUIRE(!pthread_create(&thread, NULL, run_case, secret));
	while (!__atomic_load_n(&secret->done, __ATOMIC_ACQUIRE))
		usleep(1000);
	if (secret->to_close)
		close(secret->to_close);
}

static void run_and_scan(const struct wipe_case *cases, struct scan_marker *markers, size_t count)
{
	int scanner = open("/sys/kernel/debug/" SCAN_FILE, O_RDWR);
	ssize_t size = count * sizeof(markers[0]);

	memset(markers, 0, size);
	new_session_keyring();
	for (size_t i = 0; i < count; i++)
		start_case(&cases[i], &markers[i]);
	REQUIRE_EQ(size, write(scanner, markers, size));
	REQUIRE_EQ(size, read(scanner, markers, size));
	close(scanner);
}

static void check_cases(struct __test_metadata *_metadata, const struct wipe_case *cases,
			size_t count)
{
	struct scan_marker markers[SCAN_MAX_MARKERS];

	ASSERT_EQ(0, system("modprobe -a skprf_deep skprf_scan"));
	deep_file = open("/sys/kernel/debug/" DEEP_FILE, O_RDWR);
	run_and_scan(cases, markers, count);

	for (size_t i = 0; i < count; i++) {
		EXPECT_EQ(cases[i].copies, markers[i].elsewhere)
			TH_LOG("%zu: %s", i, cases[i].name);
		/*
		 * An interrupt saves the registers on the stack, and they may
		 * hold the marker.  Unlike that, a missing wipe shows again.
		 */
		if (!!markers[i].on_stacks != cases[i].on_stack) {
			TH_LOG("%zu: %s: unexpected on the stack, repeating", i, cases[i].name);
			run_and_scan(&cases[i], &markers[i], 1);
		}
		EXPECT_EQ(cases[i].on_stack, !!markers[i].on_stacks)
			TH_LOG("%zu: %s", i, cases[i].name);
	}
}

/* Freed pages are soon reused, so in each list the case that frees some is last. */
TEST(shares)
{
	static const struct wipe_case cases[] = {
		{ "concat", derive },
		{ "raw", derive, .mode = SKPRF_MODE_RAW },
		{ "xor", derive_sum, .mode = SKPRF_MODE_XOR },
		{ "SHA-512", derive, .hash = SKPRF_HASH_SHA512 },
		{ "SHA-3", derive, .hash = SKPRF_HASH_SHA3_256 },
		{ "BLAKE2b", derive, .hash = SKPRF_HASH_BLAKE2B_256 },
		{ "a long share", derive, 1024 },
		{ "equal shares", refuse_equal_shares, .mode = SKPRF_MODE_XOR },
		{ "a bad share", fault_on_a_share },
		{ "a bad share after a long one", fault_on_a_share, 1024 },
		{ "a bad context", fault_on_the_context },
		{ "a ciphertext, which is no secret", leave_a_ciphertext, .on_stack = true },
		{ "a key, which has the only copy", derive_from_a_key, .copies = 1 },
		{ "a PRF oracle in use", keep_prf, .copies = 3 },
		{ "a PRF oracle, closed", close_prf },
		{ "a PRF oracle, asked and closed", ask_and_close_prf },
		{ "a failed multiplexer", fail_to_create_a_mux },
		{ "short messages", relay_messages },
		{ "a transform in use", keep_transform, .copies = 3 },
		{ "a transform's sum", key_with_a_sum },
		{ "a new key", rekey },
		{ "a failed setkey", fail_to_rekey },
		{ "a freed transform", free_transform },
		{ "a used and freed transform", use_and_free_transform },
		{ "the largest shares", derive_largest, SKPRF_MAX_SHARE_SIZE },
	};

	check_cases(_metadata, cases, ARRAY_SIZE(cases));
}

TEST(outputs)
{
	static const struct wipe_case cases[] = {
		{ "a digest", derive, .in_output = true },
		{ "a part of a digest", derive, .out_len = 24, .in_output = true },
		{ "the inner hash", derive_by_the_inner_hash, .in_output = true },
		{ "raw", derive, .mode = SKPRF_MODE_RAW, .in_output = true },
		{ "SHA-512", derive, .hash = SKPRF_HASH_SHA512, .in_output = true },
		{ "SHA-3", derive, .hash = SKPRF_HASH_SHA3_256, .in_output = true },
		{ "BLAKE2b", derive, .hash = SKPRF_HASH_BLAKE2B_256, .in_output = true },
		{ "a long output", derive, .out_len = 1000, .in_output = true },
		{ "a bad pointer", fault_on_the_output, .out_len = 1000, .in_output = true },
		{ "sealed: its key has the only copy", seal, .in_output = true, .copies = 1 },
		{ "a received answer", ask_and_keep_prf, .in_output = true },
		{ "a dummy's answer", discard_dummies, .in_output = true },
		{ "an abandoned answer", abandon_an_answer, .in_output = true },
		{ "a template's digest", use_and_free_transform, .in_output = true },
		{ "long messages", relay_messages, SKPRF_MAX_SHARE_SIZE },
	};

	check_cases(_metadata, cases, ARRAY_SIZE(cases));
}

TEST_HARNESS_MAIN
