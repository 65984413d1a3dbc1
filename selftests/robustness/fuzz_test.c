// SPDX-License-Identifier: GPL-2.0
/*
 * Threads make random calls on shared descriptors.  Each argument is built
 * valid, and then any field may be spoiled.  The seed fixes each thread's
 * choices, but not how the threads interleave.
 */
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <linux/keyctl.h>

#include "support/harness.h"
#include "support/mux.h"

#define N_THREADS	4
#define CALLS_EACH	4000
#define N_RUNS		3
#define RUN_SERVERS	3
#define N_KEYS		3
#define BUFFER_SIZE	(SKPRF_MAX_MESSAGE_SIZE + 256)
#define MAX_ERRNO	256

/* The errors of ioctls.rst that can arise here; 0 ends a list. */
static const int argument_errors[] = { EINVAL, E2BIG, EFAULT, 0 };

struct target {
	int (*fuzz)(int fd, unsigned int command);
	unsigned int frequency;
	int errors_if_spoiled[12];
	int errors[10];
};

/* The numbers stay, and their kinds; dup2() swaps what is behind them. */
static struct {
	int device, schedule;
	struct {
		int client, servers[RUN_SERVERS];
	} runs[N_RUNS];
} fds;

static int keys[N_KEYS];
static __u8 *inputs_end;	/* below it, each byte is one more than the last */
static void *unmapped;
static int outcomes[N_COMMANDS][MAX_ERRNO];
static __thread __u8 *output_end;
static __thread bool spoiled;

static bool one_in(unsigned int n)
{
	return !random_below(n);
}

static bool spoil(void)
{
	if (!one_in(60))
		return false;
	spoiled = true;
	return true;
}

static __u32 number(__u32 valid)
{
	static const __u32 edges[] = {
		0, 1, 16, 64, 256, 8192, 0x10000, 0x100000, 0x400000, 0x80000000,
	};

	if (!spoil())
		return valid;
	if (one_in(4))
		return valid ^ 1U << random_below(32);
	return edges[random_below(ARRAY_SIZE(edges))] + random_below(3) - 1;
}

static __u64 pointer(const void *valid)
{
	const __u64 bad[] = { 0, ptr_to_u64(unmapped), 0xffff888000000000, -1ULL };

	return spoil() ? bad[random_below(ARRAY_SIZE(bad))] : ptr_to_u64(valid);
}

/* Mostly small, to keep calls quick. */
static __u32 size(__u32 least, __u32 most)
{
	__u32 range = most - least + 1;

	return least + random_below(one_in(40) || range < 100 ? range : 100);
}

/* Buffers lie against a guard page, so a spoiled length faults. */
static __u64 input(__u32 len)
{
	return pointer(inputs_end - len - random_below(256));
}

static __u64 output(__u32 len)
{
	return pointer(output_end - len);
}

static int fuzz_call(int fd, unsigned int command, void *args)
{
	__u8 grown[256] = {};
	size_t len = _IOC_SIZE(command);
	int ret;

	if (!spoil())
		return call(fd, command, args);
	if (one_in(4))
		return call(fd, command, unmapped);
	memcpy(grown, args, len);
	grown[len + random_below(64)] = one_in(2);
	ret = call(fd, resized(command, random_below(len + 64)), grown);
	memcpy(args, grown, len);
	return ret;
}

static int fuzz_info(int fd, unsigned int command)
{
	struct skprf_info_args info;
	int err = fuzz_call(fd, command, &info);

	REQUIRE(err || info.abi_version == SKPRF_ABI_VERSION);
	return err;
}

static __u32 any_hash(void)
{
	return number(SKPRF_HASH_SHA224 + random_below(SKPRF_HASH_BLAKE2B_512));
}

static __u32 make_shares(struct skprf_share_spec *shares, __u32 mode)
{
	__u32 len = size(SKPRF_MIN_SHARE_SIZE, SKPRF_MAX_SHARE_SIZE);
	__u32 count = 1 + random_below(one_in(8) ? SKPRF_MAX_SHARES : 2);

	memset(shares, 0, SKPRF_MAX_SHARES * sizeof(*shares));
	for (__u32 i = 0; i < count; i++) {
		if (mode != SKPRF_MODE_XOR)
			len = size(SKPRF_MIN_SHARE_SIZE, SKPRF_MAX_SHARE_SIZE);
		if (mode == SKPRF_MODE_CONCAT ? one_in(8) : spoil())
			shares[i].key = number(keys[random_below(N_KEYS)]);
		else
			shares[i] = (struct skprf_share_spec){
				pointer(inputs_end - len - i), number(len), number(0)
			};
	}
	return number(count);
}

static int fuzz_derive(int fd, unsigned int command)
{
	struct skprf_ciphertext_spec ciphertexts[SKPRF_MAX_SHARES] = {};
	struct skprf_share_spec shares[SKPRF_MAX_SHARES];
	__u32 mode = random_below(3), context_len = size(0, 4096);
	/* A key that is replaced here is a share elsewhere, so it must stay fit. */
	bool to_share = one_in(16), to_key = to_share || one_in(16);
	__u32 out_len = size(to_share ? 16 : 1, mode == SKPRF_MODE_RAW ? 28 : 8192);
	struct skprf_derive_args args = {
		.hash = any_hash(),
		.mode = number(mode),
		.n_shares = make_shares(shares, mode),
		.shares = pointer(shares),
		.context = input(context_len),
		.context_len = number(context_len),
		.out_len = to_share ? out_len : number(out_len),
		.out = to_key ? pointer(NULL) : output(out_len),
		.reserved = number(0),
	};

	if (mode != SKPRF_MODE_RAW && one_in(3)) {
		args.flags |= SKPRF_DERIVE_KEM;
		args.ciphertexts = pointer(ciphertexts);
		for (__u32 i = 0; i < args.n_shares && i < SKPRF_MAX_SHARES; i++) {
			__u32 len = size(1, 2048);

			ciphertexts[i] = (struct skprf_ciphertext_spec){
				input(len), number(len), number(0)
			};
		}
	}
	if (to_key) {
		args.flags |= SKPRF_DERIVE_TO_KEY;
		args.key_description = pointer(spoil() ? "no colon" :
					       to_share ? "skprf:replaced" : "fuzz:output");
		args.keyring = spoil() ? keys[0] : number(KEY_SPEC_SESSION_KEYRING);
	}
	args.flags = number(args.flags);
	return fuzz_call(fd, command, &args);
}

static struct skprf_budget make_budget(bool first)
{
	__u32 queries = first + random_below(one_in(20) ? 1000000 : 6);

	return (struct skprf_budget){ number(queries), number(1 + random_below(3)) };
}

/* Some descriptors block, until the main thread's next signal. */
static void replace(int old, int new)
{
	set_nonblocking(new, !one_in(16));
	REQUIRE_EQ(old, dup2(new, old));
}

static int fuzz_schedule(int fd, unsigned int command)
{
	struct skprf_budget budgets[SKPRF_MAX_ORACLES] = {};
	__u32 count = 1 + random_below(one_in(8) ? SKPRF_MAX_ORACLES : 4);
	struct skprf_schedule_args args = { number(0), number(count), pointer(budgets) };
	int schedule;

	for (__u32 i = 0; i < count; i++)
		budgets[i] = make_budget(!i);
	schedule = fuzz_call(fd, command, &args);
	if (schedule >= 0) {
		replace(fds.schedule, schedule);
		close(schedule);
	}
	return schedule;
}

static struct skprf_oracle_spec make_oracle(bool first, struct skprf_share_spec *shares)
{
	__u32 kind = one_in(2) ? SKPRF_ORACLE_SERVER : SKPRF_ORACLE_HASH + random_below(2);
	__u32 default_len = size(0, SKPRF_MAX_MESSAGE_SIZE);

	return (struct skprf_oracle_spec){
		.budget = make_budget(first),
		.kind = number(kind),
		.hash = kind == SKPRF_ORACLE_SERVER ? number(0) : any_hash(),
		.n_shares = kind == SKPRF_ORACLE_PRF ? make_shares(shares, 0) : number(0),
		.shares = pointer(kind == SKPRF_ORACLE_PRF ? shares : NULL),
		.default_len = number(default_len),
		.default_input = input(default_len),
		.reserved = number(0),
	};
}

static int fuzz_mux(int fd, unsigned int command)
{
	struct skprf_share_spec shares[RUN_SERVERS][SKPRF_MAX_SHARES];
	struct skprf_oracle_spec oracles[SKPRF_MAX_ORACLES] = {};
	__u32 count = 1 + random_below(RUN_SERVERS), run = random_below(N_RUNS);
	struct mux mux = {};
	struct skprf_mux_args args = {
		number(one_in(3)), number(count), pointer(oracles), pointer(mux.servers)
	};

	memset(mux.servers, -1, sizeof(mux.servers));
	for (__u32 i = 0; i < count; i++)
		oracles[i] = make_oracle(!i, shares[i]);
	mux.client = fuzz_call(fd, command, &args);
	if (mux.client < 0)
		return mux.client;

	/* A run that is still alive mostly gets to go on. */
	mux.n_oracles = args.n_oracles;
	if (one_in(4) || poll_now(fds.runs[run].client) & POLLHUP) {
		replace(fds.runs[run].client, mux.client);
		for (__u32 i = 0; i < mux.n_oracles; i++)
			if (mux.servers[i] >= 0)
				replace(fds.runs[run].servers[i], mux.servers[i]);
	}
	mux_close(&mux);
	return 0;
}

static int fuzz_status(int fd, unsigned int command)
{
	struct skprf_counters counters[SKPRF_MAX_ORACLES];
	struct skprf_status_args args = { pointer(counters), number(SKPRF_MAX_ORACLES) };
	int err = fuzz_call(fd, command, &args);
	__u64 slots = 0, used = 0;

	if (err || spoiled)
		return err;
	for (__u32 i = 0; i < args.n_oracles; i++) {
		REQUIRE(counters[i].queries <= counters[i].budget);
		REQUIRE(counters[i].budget <= counters[i].slots);
		REQUIRE((__u64)counters[i].queries + counters[i].dummies <= counters[i].slots);
		slots += counters[i].slots;
		used += (__u64)counters[i].queries + counters[i].dummies;
	}
	REQUIRE_EQ(slots, args.total_slots);
	/* A pending query is counted before its slot is passed. */
	REQUIRE(used == args.next_slot || used == args.next_slot + 1);
	return 0;
}

static int fuzz_list(int fd, unsigned int command)
{
	__u32 count = size(0, 4096);
	struct skprf_list_args args = {
		number(random_below(20)), output(count), number(count), number(0)
	};
	int listed = fuzz_call(fd, command, &args);

	REQUIRE(listed < 0 || (__u32)listed <= args.count);
	for (int i = 0; i < listed; i++)
		REQUIRE((output_end - count)[i] < SKPRF_MAX_ORACLES);
	return listed;
}

static int fuzz_place(int fd, unsigned int command)
{
	struct skprf_place_args args = { number(0), number(0) };

	/* Only oracle 0 is sure to exist. */
	if (one_in(2)) {
		args.oracle = random_below(4);
		spoiled = true;
	}
	return fuzz_call(fd, command, &args);
}

/* All that is sent is cut from the inputs, but a kernel oracle sends a digest. */
static void check_received(const __u8 *message, __u32 len, unsigned int command)
{
	if (command == SKPRF_IOC_QUERY && (len == 28 || len == 32 || len == 48 || len == 64))
		return;
	for (__u32 i = 1; i < len; i++)
		REQUIRE_EQ((__u8)(message[0] + i), message[i]);
}

static int fuzz_exchange(int fd, unsigned int command)
{
	__u32 len = size(0, SKPRF_MAX_MESSAGE_SIZE), flags = number(1 + random_below(3));
	__u32 room = one_in(8) ? size(0, 64) : SKPRF_MAX_MESSAGE_SIZE;
	struct skprf_exchange_args args = {
		.flags = flags,
		.oracle = number(0),
		.send = input(len),
		.receive = output(room),
		.send_len = number(len),
		.receive_size = number(room),
		.reserved = number(0),
	};
	int err;

	if (command == SKPRF_IOC_QUERY && one_in(2)) {
		args.oracle = random_below(RUN_SERVERS);
		spoiled = true;
	}
	err = fuzz_call(fd, command, &args);

	if (!err || err == -EAGAIN || err == -ENOBUFS || err == -ENODATA)
		REQUIRE_EQ(flags & ~SEND, args.flags);
	else if (err == -EINVAL || err == -EMSGSIZE || err == -EDQUOT || err == -ESHUTDOWN)
		REQUIRE_EQ(flags, args.flags);
	if (err == -ENOBUFS)
		REQUIRE(args.receive_len > args.receive_size);
	if (!err && flags & RECEIVE) {
		REQUIRE(args.receive_len <= args.receive_size);
		check_received(output_end - room, args.receive_len, command);
	}
	return err;
}

static int fuzz_finish(int fd, unsigned int command)
{
	return call(fd, command, (void *)(uintptr_t)number(0));
}

/* In the order of commands[] */
static const struct target targets[N_COMMANDS] = {
	{ fuzz_info, 1 },
	{ fuzz_derive, 10, { EMSGSIZE, EPERM, ENOTDIR, EKEYREJECTED, ENOKEY, EACCES } },
	{ fuzz_schedule, 2, { EOVERFLOW } },
	{ fuzz_mux, 4, { EOVERFLOW, EMSGSIZE, EKEYREJECTED, ENOKEY, EACCES } },
	{ fuzz_status, 6 },
	{ fuzz_list, 3, {}, { ERANGE } },
	{ fuzz_place, 4, {}, { EDQUOT } },
	{ fuzz_exchange, 20, { EMSGSIZE },
	  { ENOBUFS, EAGAIN, EPIPE, ESHUTDOWN, EBUSY, EDQUOT, ENOMSG } },
	{ fuzz_finish, 2, {}, { EAGAIN, EPIPE, EBUSY } },
	{ fuzz_exchange, 40, { EMSGSIZE }, { ENOBUFS, EAGAIN, EPIPE, ENOMSG, EBUSY, ENODATA } },
};

static bool is_listed(const int *errors, int error)
{
	while (*errors && *errors != error)
		errors++;
	return *errors;
}

static bool is_documented(const struct target *target, int error)
{
	if (!error || error == EINTR || is_listed(target->errors, error))
		return true;
	return spoiled && (is_listed(argument_errors, error) ||
			   is_listed(target->errors_if_spoiled, error));
}

static void fuzz_once(void)
{
	__u32 which, kind, run = random_below(N_RUNS);
	const int descriptors[N_KINDS] = {
		[ON_DEVICE] = fds.device,
		[ON_SCHEDULE] = fds.schedule,
		[ON_CLIENT] = fds.runs[run].client,
		[ON_SERVER] = fds.runs[run].servers[random_below(RUN_SERVERS)],
	};
	bool fits;
	int error;

	do {
		which = random_below(N_COMMANDS);
		kind = random_below(N_KINDS);
		fits = commands[which].kinds & 1 << kind;
	} while (random_below(40) >= targets[which].frequency || (!fits && !one_in(100)));

	spoiled = false;
	error = -targets[which].fuzz(descriptors[kind], commands[which].number);
	if (error < 0)
		error = 0;
	if (fits ? !is_documented(&targets[which], error) : error != ENOTTY) {
		fprintf(stderr, "# %s on kind %u, %s: %s\n", commands[which].name, kind,
			spoiled ? "spoiled" : "valid", strerror(error));
		abort();
	}
	__atomic_fetch_add(&outcomes[which][error], 1, __ATOMIC_RELAXED);
}

static void *fuzz_thread(void *stream)
{
	random_stream((uintptr_t)stream);
	output_end = guarded_buffer(BUFFER_SIZE) + BUFFER_SIZE;
	for (int i = 0; i < CALLS_EACH; i++)
		fuzz_once();
	return NULL;
}

static void prepare(void)
{
	__u8 *inputs = guarded_buffer(BUFFER_SIZE);

	for (int i = 0; i < BUFFER_SIZE; i++)
		inputs[i] = i;
	inputs_end = inputs + BUFFER_SIZE;
	unmapped = bad_pointer();

	new_session_keyring();
	keys[0] = add_session_key("logon", "skprf:replaced", inputs, 32);
	keys[1] = add_session_key("user", "skprf:small", inputs, SKPRF_MIN_SHARE_SIZE);
	keys[2] = add_session_key("logon", "skprf:large", inputs, SKPRF_MAX_SHARE_SIZE);

	fds.device = open_device();
	fds.schedule = open_schedule(2, 5);
	for (int run = 0; run < N_RUNS; run++) {
		struct mux mux = MUX(0, server_oracle(1), server_oracle(2), server_oracle(3));

		fds.runs[run].client = mux.client;
		memcpy(fds.runs[run].servers, mux.servers, sizeof(fds.runs[run].servers));
	}
}

TEST(ioctls)
{
	pthread_t threads[N_THREADS];
	int descriptors;

	prepare();
	descriptors = count_descriptors();
	catch_signal(SIGUSR1, 0);
	for (uintptr_t i = 0; i < N_THREADS; i++)
		ASSERT_EQ(0, pthread_create(&threads[i], NULL, fuzz_thread, (void *)i));
	for (int joined = 0; joined < N_THREADS; usleep(5000)) {
		for (int i = joined; i < N_THREADS; i++)
			pthread_kill(threads[i], SIGUSR1);
		joined += !pthread_tryjoin_np(threads[joined], NULL);
	}
	EXPECT_EQ(descriptors, count_descriptors());

	/* A fuzzer that is always refused at the door shows nothing. */
	for (int i = 0; i < N_COMMANDS; i++) {
		int calls = 0, errors = 0;

		for (int error = 0; error < MAX_ERRNO; error++) {
			calls += outcomes[i][error];
			errors += error && outcomes[i][error];
		}
		ksft_print_msg("%s: %d calls, %d successes, %d kinds of error\n",
			       commands[i].name, calls, outcomes[i][0], errors);
		EXPECT_GT(outcomes[i][0], calls / 50);
	}
	fflush(stdout);
}

TEST_HARNESS_MAIN
