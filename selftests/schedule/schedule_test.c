// SPDX-License-Identifier: GPL-2.0
/* The schedule compiler through the device. */
#include <fcntl.h>
#include <sys/resource.h>

#include "support/harness.h"
#include "support/support.h"

NEEDS("device");

#define MAX_WINDOW	100000

static int compile(const struct skprf_budget *budgets, __u32 n_oracles)
{
	struct skprf_schedule_args args = {
		.n_oracles = n_oracles,
		.budgets = ptr_to_u64(budgets),
	};
	static int device;

	device = device ?: open_device();
	return call(device, SKPRF_IOC_SCHEDULE, &args);
}

static int compile_two(__u32 q0, __u32 w0, __u32 q1, __u32 w1)
{
	return compile((struct skprf_budget[]){ { q0, w0 }, { q1, w1 } }, 2);
}

static int list(int schedule, __u64 from, __u32 count, void *oracles)
{
	struct skprf_list_args args = { from, ptr_to_u64(oracles), count };

	return call(schedule, SKPRF_IOC_LIST, &args);
}

/* The slot, or -errno */
static long long place(int schedule, __u32 oracle)
{
	struct skprf_place_args args = { oracle };

	return call(schedule, SKPRF_IOC_PLACE, &args) ?: (long long)args.slot;
}

static long long next_number(FILE *cases)
{
	long long number;

	REQUIRE_EQ(1, fscanf(cases, "%lld ", &number));
	return number;
}

static int check_counts(FILE *cases)
{
	struct skprf_counters counters[SKPRF_MAX_ORACLES];
	struct skprf_budget budgets[SKPRF_MAX_ORACLES];
	long long slots[SKPRF_MAX_ORACLES], total = 0;
	int n = next_number(cases), schedule;
	struct skprf_status_args status;

	for (int i = 0; i < n; i++) {
		budgets[i].queries = next_number(cases);
		budgets[i].weight = next_number(cases);
		slots[i] = next_number(cases);
		total += slots[i];
	}
	schedule = compile(budgets, n);
	REQUIRE(schedule >= 0);

	status = get_status(schedule, counters, n);
	REQUIRE_EQ(n, status.n_oracles);
	REQUIRE_EQ(total, status.total_slots);
	for (int i = 0; i < n; i++) {
		REQUIRE_EQ(budgets[i].queries, counters[i].budget);
		REQUIRE_EQ(slots[i], counters[i].slots);
	}
	return schedule;
}

static void check_window(FILE *cases, int schedule)
{
	static __u8 whole[MAX_WINDOW], part[MAX_WINDOW];
	long long first = next_number(cases);
	int count = next_number(cases), skipped = random_below(count);

	REQUIRE(count <= MAX_WINDOW);
	REQUIRE_EQ(count, list(schedule, first, count, whole));
	for (int i = 0; i < count; i++)
		REQUIRE_EQ(next_number(cases), whole[i]);

	count -= skipped;
	REQUIRE_EQ(count, list(schedule, first + skipped, count, part));
	REQUIRE(!memcmp(part, whole + skipped, count));
}

/* Run a file of model/schedule_cases.py, and return the number of its cases. */
static int run_cases(const char *path)
{
	FILE *cases = fopen(path, "r");
	int count;

	REQUIRE(cases);
	for (count = 0; !feof(cases); count++) {
		int schedule = check_counts(cases);

		check_window(cases, schedule);
		for (int left = next_number(cases); left; left--) {
			__u32 oracle = next_number(cases);

			REQUIRE_EQ(next_number(cases), place(schedule, oracle));
		}
		close(schedule);
	}
	return count;
}

TEST(equal_weights_give_the_papers_string)
{
	EXPECT_EQ(4 + 16 + 64, run_cases("data/schedule.papers"));
}

TEST(every_order_fits)
{
	EXPECT_EQ(3 * (10 + 3 + 30), run_cases("data/schedule.orders"));
}

TEST(many_oracles)
{
	EXPECT_EQ(5, run_cases("data/schedule.wide"));
}

TEST(largest_budgets)
{
	EXPECT_EQ(5 * 4, run_cases("data/schedule.largest"));
}

static bool lists_as(int schedule, const char *wanted)
{
	char seen[32] = {};
	int count = list(schedule, 0, sizeof(seen) - 1, seen);

	for (int i = 0; i < count; i++)
		seen[i] += '0';
	return !strcmp(seen, wanted);
}

TEST(check_values)
{
	static const struct skprf_budget with_zero[] = { { 2, 1 }, { 0, 1 }, { 1, 1 } };
	static const long long far[] = {
		285714285, 285714286, 571428572, 857142859, 857142860,
	};
	static const int near[] = { 1, 4, 5, 7, 8 };
	int small = compile_two(3, 1, 2, 1), large = compile_two(2000000000, 1, 7, 1);

	EXPECT_TRUE(lists_as(small, "0100101001"));
	EXPECT_TRUE(lists_as(compile(with_zero, 3), "002002"));
	EXPECT_TRUE(lists_as(compile_two(8, 3, 1, 1), "001000100010001"));
	EXPECT_EQ(2020, get_status(compile_two(1000, 1, 10, 1), NULL, 0).total_slots);
	EXPECT_EQ(1210, get_status(compile_two(1000, 10, 10, 1), NULL, 0).total_slots);
	for (int i = 0; i < 5; i++) {
		EXPECT_EQ(near[i], place(small, "11000"[i] - '0'));
		EXPECT_EQ(far[i], place(large, "10110"[i] - '0'));
	}
}

TEST(counts_queries_and_dummies)
{
	struct skprf_counters *counters = guarded_buffer(2 * sizeof(*counters));
	int schedule = compile_two(3, 1, 2, 1);

	EXPECT_EQ(FD_CLOEXEC, fcntl(schedule, F_GETFD));
	EXPECT_EQ(0, get_status(schedule, counters, 64).next_slot);
	EXPECT_EQ(0, counters[0].dummies | counters[1].dummies);

	/* Of 0 1 0 0 1, the two 1s are taken. */
	ASSERT_EQ(1, place(schedule, 1));
	ASSERT_EQ(4, place(schedule, 1));
	EXPECT_EQ(5, get_status(schedule, counters, 64).next_slot);
	EXPECT_EQ(0, counters[0].queries);
	EXPECT_EQ(3, counters[0].dummies);
	EXPECT_EQ(2, counters[1].queries);
	EXPECT_EQ(0, counters[1].dummies);
	EXPECT_EQ(2, get_status(schedule, counters + 1, 1).n_oracles);
}

TEST(refusals_of_compile)
{
	struct skprf_budget budgets[SKPRF_MAX_ORACLES + 1];
	struct skprf_schedule_args args = { 1, 1, ptr_to_u64(budgets) };
	int device = open_device();

	for (int i = 0; i <= SKPRF_MAX_ORACLES; i++)
		budgets[i] = (struct skprf_budget){ 1, 1 };
	EXPECT_EQ(-EINVAL, call(device, SKPRF_IOC_SCHEDULE, &args));
	EXPECT_EQ(-EINVAL, compile(budgets, 0));
	EXPECT_EQ(-EINVAL, compile(budgets, 65));
	EXPECT_EQ(-EINVAL, compile_two(0, 1, 0, 1));
	EXPECT_EQ(-EINVAL, compile_two(1, 1, 1, 0));
	EXPECT_EQ(-EINVAL, compile_two(1, 1, 0, (1 << 20) + 1));
	EXPECT_EQ(-EOVERFLOW, compile_two(1U << 31, 1, 1, 1));
	EXPECT_EQ(-EOVERFLOW, compile_two(1, 1 << 20, 4096, 1));
	EXPECT_EQ(-EFAULT, compile(bad_pointer(), 1));
	EXPECT_EQ(-EFAULT, call(device, SKPRF_IOC_SCHEDULE, bad_pointer()));

	ASSERT_EQ(0, setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 3, 3 }));
	EXPECT_EQ(-EMFILE, compile(budgets, 1));
}

TEST(refusals_of_list)
{
	struct skprf_list_args reserved = { .reserved = 1 };
	int schedule = compile_two(3, 1, 2, 1);
	void *room = guarded_buffer(10);

	EXPECT_EQ(10, list(schedule, 0, 1 << 20, room));
	EXPECT_EQ(-EINVAL, list(schedule, 0, (1 << 20) + 1, room));
	EXPECT_EQ(0, list(schedule, 10, 1, room));
	EXPECT_EQ(-ERANGE, list(schedule, 11, 1, room));
	EXPECT_EQ(-EFAULT, list(schedule, 0, 10, guarded_buffer(9)));
	EXPECT_EQ(-EINVAL, call(schedule, SKPRF_IOC_LIST, &reserved));
	EXPECT_EQ(-EFAULT, call(schedule, SKPRF_IOC_LIST, bad_pointer()));
	EXPECT_EQ(-ENOTTY, call(schedule, SKPRF_IOC_INFO, room));
}

TEST(refusals_of_place_charge_nothing)
{
	struct skprf_place_args args = { .oracle = 1 };
	int schedule = compile_two(3, 1, 2, 1);

	EXPECT_EQ(-EINVAL, place(schedule, 2));
	EXPECT_EQ(-EFAULT, call(schedule, SKPRF_IOC_PLACE, bad_pointer()));
	EXPECT_EQ(-EFAULT, call(schedule, SKPRF_IOC_PLACE, read_only_copy(&args, sizeof(args))));
	args.reserved = 1;
	EXPECT_EQ(-EINVAL, call(schedule, SKPRF_IOC_PLACE, &args));

	EXPECT_EQ(1, place(schedule, 1));
	EXPECT_EQ(4, place(schedule, 1));
	EXPECT_EQ(-EDQUOT, place(schedule, 1));
	EXPECT_EQ(5, place(schedule, 0));
	EXPECT_EQ(-EDQUOT, place(compile_two(1, 1, 0, 1), 1));
}

TEST_HARNESS_MAIN
