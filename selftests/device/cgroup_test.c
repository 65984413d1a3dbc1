// SPDX-License-Identifier: GPL-2.0
/* Whoever pins memory without end under a 32 MiB cap harms only their own cgroup. */
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "support/harness.h"
#include "support/module.h"
#include "support/mux.h"
#include "support/restore.h"

NEEDS("config:MEMCG unload device file:/sys/fs/cgroup/cgroup.controllers");

#define KIB	1024
#define MIB	(1024 * KIB)
#define CAP	(32 * MIB)
#define CONTROL	"/sys/fs/cgroup/cgroup.subtree_control"
#define GROUP	"/sys/fs/cgroup/skprf_greedy"

static __u8 data[SKPRF_MAX_MESSAGE_SIZE];
/* Of the multiplexers that this process creates */
static __u32 message_lens[SKPRF_MAX_ORACLES];
static __u64 pace_ns;

static int create(int device, struct skprf_oracle_spec oracle, __u32 count, int *servers)
{
	struct skprf_oracle_spec oracles[SKPRF_MAX_ORACLES];
	struct skprf_mux_args args = {
		0, count, ptr_to_u64(oracles), ptr_to_u64(servers), ptr_to_u64(message_lens),
		pace_ns
	};

	for (__u32 i = 0; i < count; i++)
		oracles[i] = oracle;
	return call(device, SKPRF_IOC_MUX, &args);
}

/* Each of these pins one more thing, or returns -errno. */
static int pin_default_inputs(int device)
{
	struct skprf_oracle_spec oracle = hash_oracle(1);

	oracle.default_input = ptr_to_u64(data);
	oracle.default_len = sizeof(data);
	return create(device, oracle, 8, NULL);
}

static int pin_mux(int device)
{
	return create(device, hash_oracle(1), 1, NULL);
}

static int pin_keyed_states(int device)
{
	struct skprf_share_spec share = { ptr_to_u64(data), 16 };
	struct skprf_oracle_spec oracle = prf_oracle(1, &share, 1);

	oracle.hash = SKPRF_HASH_SHA3_256;
	return create(device, oracle, SKPRF_MAX_ORACLES, NULL);
}

static int pin_query(int device)
{
	int client = pin_mux(device);

	return client < 0 ? client : transfer(client, SKPRF_IOC_QUERY, 0, data, sizeof(data), NULL);
}

static int pin_answer(int device)
{
	int server, client = create(device, server_oracle(1), 1, &server);
	struct message request;

	if (client < 0)
		return client;
	return query(client, 0, "", NULL) ?: serve(server, NULL, &request) ?:
	       transfer(server, SKPRF_IOC_SERVE, 0, data, sizeof(data), NULL);
}

static int pin_paced_query(int device)
{
	pace_ns = SKPRF_MAX_PACE_NS;
	return pin_query(device);
}

static int pin_paced_answer(int device)
{
	pace_ns = SKPRF_MIN_PACE_NS;
	return pin_answer(device);
}

/* A dummy that did not fit has to be kept for the next call. */
static int pin_random_dummy(int device)
{
	struct message request;
	int server, client, err;

	message_lens[0] = sizeof(data);
	client = create(device, server_oracle(1), 1, &server);
	if (client < 0)
		return client;
	close(client);
	err = serve(server, NULL, &request);
	return err == -ENOBUFS ? 0 : err;
}

static int pin_schedule(int device)
{
	struct skprf_budget budgets[SKPRF_MAX_ORACLES];
	struct skprf_schedule_args args = { 0, SKPRF_MAX_ORACLES, ptr_to_u64(budgets) };

	for (int i = 0; i < SKPRF_MAX_ORACLES; i++)
		budgets[i] = (struct skprf_budget){ 1, 1 };
	return call(device, SKPRF_IOC_SCHEDULE, &args);
}

FIXTURE(cap) {};

FIXTURE_VARIANT(cap) {
	int (*pin)(int device);
	long least_size;	/* that each thing must take in the kernel */
	long room;		/* ordinary memory fills the rest of the cap, to save time */
};

FIXTURE_VARIANT_ADD(cap, default_inputs) { pin_default_inputs, 8 * sizeof(data), CAP };
FIXTURE_VARIANT_ADD(cap, queries) { pin_query, sizeof(data), CAP };
FIXTURE_VARIANT_ADD(cap, answers) { pin_answer, sizeof(data), CAP };
FIXTURE_VARIANT_ADD(cap, paced_queries) { pin_paced_query, sizeof(data), 8 * MIB };
FIXTURE_VARIANT_ADD(cap, paced_answers) { pin_paced_answer, sizeof(data), 8 * MIB };
FIXTURE_VARIANT_ADD(cap, random_dummies) { pin_random_dummy, sizeof(data), 8 * MIB };
FIXTURE_VARIANT_ADD(cap, multiplexers) { pin_mux, 1280, 4 * MIB };
FIXTURE_VARIANT_ADD(cap, keyed_states) { pin_keyed_states, 64 * (200 + 200), 4 * MIB };
FIXTURE_VARIANT_ADD(cap, schedules) { pin_schedule, 1024, 4 * MIB };

static void remove_group(const char *path, const char *unused)
{
	REQUIRE(!rmdir(path) || errno == ENOENT);
}

FIXTURE_SETUP(cap)
{
	char controllers[256];

	if (!strstr(read_file(CONTROL, controllers, sizeof(controllers)), "memory")) {
		undo_at_exit(write_file, CONTROL, "-memory");
		write_file(CONTROL, "+memory");
	}
	ASSERT_EQ(0, mkdir(GROUP, 0700));
	undo_at_exit(remove_group, GROUP, "");
	write_file(GROUP "/memory.max", "32M");
}

FIXTURE_TEARDOWN_PARENT(cap)
{
	EXPECT_EQ(0, rmdir(GROUP));
}

/* Ends by ENOMEM or the OOM killer; or returns, having pinned more than fits. */
static void be_greedy(const FIXTURE_VARIANT(cap) * variant, long *pinned)
{
	struct rlimit descriptors = { 100000, 100000 };
	int device = open_device();

	REQUIRE(!setrlimit(RLIMIT_NOFILE, &descriptors));
	write_file(GROUP "/cgroup.procs", "0");
	if (variant->room < CAP)
		REQUIRE(mmap(NULL, CAP - variant->room, PROT_READ | PROT_WRITE,
			     MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0) != MAP_FAILED);
	for (; *pinned * variant->least_size <= variant->room; ++*pinned) {
		int ret = variant->pin(device);

		if (ret < 0)
			_exit(-ret);
	}
}

TEST_F(cap, stops_the_greedy_alone)
{
	struct mux bystander = MUX(0, hash_oracle(1));
	long *pinned = shared_buffer(sizeof(*pinned));
	struct message answer;
	pid_t pid = spawn();
	int status;

	if (!pid) {
		be_greedy(variant, pinned);
		_exit(0);
	}
	status = reap(pid);
	TH_LOG("pinned %ld, of %ld bytes each", *pinned, variant->room / (*pinned ?: 1));
	EXPECT_TRUE(status == SIGKILL || status == ENOMEM << 8);
	EXPECT_GT(*pinned, 10);
	EXPECT_GT(read_number(GROUP "/memory.events", "\nmax "), 0);
	EXPECT_EQ(0, transfer(bystander.client, SKPRF_IOC_QUERY, 0, data, sizeof(data), &answer));
	EXPECT_EQ(1, module_references());
}

TEST_HARNESS_MAIN
