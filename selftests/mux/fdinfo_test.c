// SPDX-License-Identifier: GPL-2.0
/* What each kind of descriptor says of itself in /proc/PID/fdinfo, to the letter. */
#include "support/harness.h"
#include "support/mux.h"

NEEDS("device file:/proc/self/fdinfo");

#define SERVER_IS(state) "skprf-kind:\tserver\nskprf-state:\t" state "\n"

static bool client_is(int fdinfo, const char *state)
{
	char line[40];

	snprintf(line, sizeof(line), "\nskprf-state:\t%s\n", state);
	return strstr(read_fdinfo(fdinfo), line);
}

TEST(a_schedule)
{
	struct skprf_place_args place = { .oracle = 1 };
	int schedule = open_schedule(2, 3);

	ASSERT_EQ(0, call(schedule, SKPRF_IOC_PLACE, &place));
	EXPECT_STREQ("skprf-kind:\tschedule\n"
		     "skprf-state:\tready\n"
		     "skprf-oracles:\t2\n"
		     "skprf-total-slots:\t12\n"
		     "skprf-next-slot:\t2\n"
		     "skprf-lost-slots:\t0\n"
		     "skprf-oracle-0:\tbudget 3 slots 6 queries 0 dummies 1\n"
		     "skprf-oracle-1:\tbudget 3 slots 6 queries 1 dummies 0\n",
		     read_fdinfo(open_fdinfo(schedule)));
}

TEST(a_client_shows_no_share_and_no_message)
{
	struct skprf_share_spec share = { ptr_to_u64("sixteen bytes..."), 16 };
	static const __u32 lens[] = { 6, 0, 32 };
	struct mux mux = HIDDEN(MICROSECOND, lens, prf_oracle(1, &share, 1), hash_oracle(1),
				server_oracle(1));
	struct message message;

	ASSERT_EQ(0, query(mux.client, 0, "secret", NULL));
	ASSERT_EQ(0, serve(mux.servers[2], NULL, &message));
	EXPECT_STREQ("skprf-kind:\tclient\n"
		     "skprf-state:\tanswered\n"
		     "skprf-mode:\tpaced\n"
		     "skprf-pace-ns:\t1000\n"
		     "skprf-oracle-kinds:\tprf\thash\tserver\n"
		     "skprf-message-lens:\t6\t0\t32\n"
		     "skprf-oracles:\t3\n"
		     "skprf-total-slots:\t9\n"
		     "skprf-next-slot:\t2\n"
		     "skprf-lost-slots:\t2\n"
		     "skprf-oracle-0:\tbudget 1 slots 3 queries 1 dummies 0\n"
		     "skprf-oracle-1:\tbudget 1 slots 3 queries 0 dummies 1\n"
		     "skprf-oracle-2:\tbudget 1 slots 3 queries 0 dummies 0\n",
		     read_fdinfo(open_fdinfo(mux.client)));
}

TEST(the_other_modes)
{
	EXPECT_NE(NULL, strstr(read_fdinfo(open_fdinfo(MUX(0, hash_oracle(1)).client)),
			       "skprf-mode:\tunpaced\nskprf-pace-ns:\t0\n"));
	EXPECT_NE(NULL, strstr(read_fdinfo(open_fdinfo(MUX(SKPRF_MUX_SKIP, hash_oracle(1)).client)),
			       "skprf-mode:\tskip\n"));
}

TEST(every_oracle_has_a_line)
{
	EXPECT_NE(NULL, strstr(read_fdinfo(open_fdinfo(open_schedule(SKPRF_MAX_ORACLES, 1000000))),
			       "skprf-oracle-63:\tbudget 1000000 slots 64000000 "));
}

/* A server's lines are compared whole: they are the same for a query and a dummy. */
TEST(the_states_of_a_run)
{
	struct mux mux = MUX(0, server_oracle(2));
	int client = open_fdinfo(mux.client), server = open_fdinfo(mux.servers[0]);
	struct message message;

	set_nonblocking(mux.client, true);
	for (int is_query = 1; is_query >= 0; is_query--) {
		EXPECT_TRUE(client_is(client, "ready"));
		EXPECT_STREQ(SERVER_IS("waiting"), read_fdinfo(server));
		ASSERT_EQ(-EAGAIN, is_query ? query(mux.client, 0, "ask", &message) :
					      finish(mux.client));
		EXPECT_TRUE(client_is(client, is_query ? "asked" : "finishing"));
		EXPECT_STREQ(SERVER_IS("requested"), read_fdinfo(server));
		ASSERT_EQ(0, serve(mux.servers[0], NULL, &message));
		EXPECT_STREQ(SERVER_IS("answering"), read_fdinfo(server));
		ASSERT_EQ(0, serve(mux.servers[0], "answer", NULL));
		EXPECT_TRUE(client_is(client, is_query ? "answered" : "finished"));
		ASSERT_EQ(is_query ? 0 : -ENOMSG, query(mux.client, 0, NULL, &message));
	}
	EXPECT_STREQ(SERVER_IS("finished"), read_fdinfo(server));
}

TEST(a_broken_run)
{
	struct mux mux = MUX(0, server_oracle(1), server_oracle(1));

	close(mux.servers[0]);
	EXPECT_TRUE(client_is(open_fdinfo(mux.client), "broken"));
	EXPECT_STREQ(SERVER_IS("broken"), read_fdinfo(open_fdinfo(mux.servers[1])));
}

TEST_HARNESS_MAIN
