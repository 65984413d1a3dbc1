// SPDX-License-Identifier: GPL-2.0
/* libskprf: both sides of the multiplexer. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <skprf.h>
#include <time.h>

#include "support/harness.h"
#include "support/support.h"

NEEDS("device");

#define BYTES(text) ((struct skprf_bytes) { (text), sizeof((text)) - 1 })

FIXTURE(mux) {
	int client, servers[2];
	char room[32];
	struct skprf_message message;
	struct skprf_error error;
};

/* The schedule is 0 1 0 0 1 0 1 0 0 1, and oracle 1 is a server. */
static const struct skprf_oracle oracles[] = {
	{ .budget = { 3, 1 }, .kind = SKPRF_ORACLE_HASH, .hash = SKPRF_HASH_SHA256 },
	{ .budget = { 2, 1 }, .kind = SKPRF_ORACLE_SERVER, .default_input = { "idle", 4 } },
};

FIXTURE_SETUP(mux)
{
	self->client = skprf_mux_create(open_device(), oracles, 2, 0, self->servers, NULL);
	ASSERT_LE(0, self->client);
	ASSERT_EQ(-1, self->servers[0]);
	self->message = (struct skprf_message) { self->room, sizeof(self->room) };
}

FIXTURE_TEARDOWN(mux)
{
}

static bool holds(const struct skprf_message *message, const char *text, __u64 slot)
{
	return message->slot == slot && message->len == strlen(text) &&
	       !memcmp(message->data, text, message->len);
}

/* Echoes, and returns a mask of the slots that had the default input. */
static void *echo(void *server)
{
	char room[32];
	struct skprf_message request = { room, sizeof(room) };
	int err = skprf_server_fetch(*(int *)server, &request, NULL);
	unsigned long idle = 0;

	while (!err) {
		struct skprf_bytes answer = { room, request.len };

		idle |= holds(&request, "idle", request.slot) << request.slot;
		err = skprf_server_answer(*(int *)server, answer, &request, NULL);
	}
	REQUIRE_EQ(-ENODATA, err);
	return (void *)idle;
}

TEST_F(mux, blocking_with_a_server_thread)
{
	struct skprf_counters counters[2];
	pthread_t thread;
	void *idle;

	ASSERT_EQ(0, pthread_create(&thread, NULL, echo, &self->servers[1]));
	ASSERT_EQ(0, skprf_client_query(self->client, 0, BYTES("abc"), &self->message, NULL));
	EXPECT_EQ(32, self->message.len);
	EXPECT_EQ(0, memcmp(self->room, "\xba\x78\x16\xbf\x8f\x01\xcf\xea", 8));
	ASSERT_EQ(0, skprf_client_query(self->client, 0, BYTES(""), &self->message, NULL));
	ASSERT_EQ(0, skprf_client_query(self->client, 1, BYTES("hi"), &self->message, NULL));
	EXPECT_TRUE(holds(&self->message, "hi", 4));
	ASSERT_EQ(0, skprf_client_finish(self->client, NULL));
	ASSERT_EQ(0, pthread_join(thread, &idle));
	EXPECT_EQ(1 << 1 | 1 << 6 | 1 << 9, (unsigned long)idle);
	ASSERT_EQ(2, skprf_status(self->client, NULL, counters, 2, NULL));
	EXPECT_EQ(1, counters[1].queries);
	EXPECT_EQ(3, counters[1].dummies);
	EXPECT_EQ(-ESHUTDOWN, skprf_client_query(self->client, 0, BYTES(""), NULL, NULL));
}

TEST_F(mux, nonblocking_in_one_thread)
{
	struct skprf_message *message = &self->message, tiny = { self->room, 1 };
	int client = self->client, server = self->servers[1];

	ASSERT_EQ(0, fcntl(client, F_SETFL, O_NONBLOCK) | fcntl(server, F_SETFL, O_NONBLOCK));
	EXPECT_EQ(-EAGAIN, skprf_server_fetch(server, message, NULL));
	EXPECT_EQ(-ENOMSG, skprf_client_collect(client, message, NULL));
	EXPECT_EQ(-EAGAIN, skprf_client_query(client, 1, BYTES("ping"), message, NULL));
	EXPECT_EQ(-EBUSY, skprf_client_query(client, 1, BYTES("ping"), message, NULL));
	EXPECT_EQ(-ENOBUFS, skprf_server_fetch(server, &tiny, NULL));
	EXPECT_EQ(4, tiny.len);
	ASSERT_EQ(0, skprf_server_fetch(server, message, NULL));
	EXPECT_TRUE(holds(message, "ping", 1));
	EXPECT_EQ(-EAGAIN, skprf_server_answer(server, BYTES("pong"), message, NULL));
	ASSERT_EQ(0, skprf_client_collect(client, message, NULL));
	EXPECT_TRUE(holds(message, "pong", 1));

	EXPECT_EQ(-EAGAIN, skprf_client_finish(client, NULL));
	for (int i = 0; i < 3; i++) {
		ASSERT_EQ(0, skprf_server_fetch(server, message, NULL));
		ASSERT_EQ(0, skprf_server_answer(server, BYTES(""), NULL, NULL));
	}
	EXPECT_EQ(-ENODATA, skprf_server_fetch(server, message, NULL));
	EXPECT_EQ(0, skprf_client_finish(client, NULL));
}

TEST_F(mux, interrupted_query_has_been_sent)
{
	struct sigevent event = { .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1 };
	struct itimerspec often = { { 0, 20000000 }, { 0, 20000000 } };
	timer_t timer;

	catch_signal(SIGUSR1, 0);
	ASSERT_EQ(0, timer_create(CLOCK_MONOTONIC, &event, &timer));
	ASSERT_EQ(0, timer_settime(timer, 0, &often, NULL));
	EXPECT_EQ(-EINTR, skprf_client_query(self->client, 1, BYTES("hi"), &self->message, NULL));
	ASSERT_EQ(0, timer_delete(timer));
	ASSERT_EQ(0, skprf_server_fetch(self->servers[1], &self->message, NULL));
	EXPECT_TRUE(holds(&self->message, "hi", 1));
}

TEST_F(mux, server_leaves)
{
	close(self->servers[1]);
	EXPECT_EQ(-EPIPE, skprf_client_query(self->client, 1, BYTES(""), NULL, &self->error));
	EXPECT_NE(NULL, strstr(self->error.text, "server left"));
}

TEST(refusals_name_the_oracle)
{
	struct skprf_oracle two[] = { oracles[0], oracles[0] };
	int device = open_device();
	struct skprf_error error;

	two[1].kind = 0;
	EXPECT_EQ(-EINVAL, skprf_mux_create(device, two, 2, 0, NULL, &error));
	EXPECT_STREQ("oracle 1: unknown kind 0", error.text);
	two[1].kind = SKPRF_ORACLE_PRF;
	EXPECT_EQ(-EINVAL, skprf_mux_create(device, two, 2, 0, NULL, &error));
	EXPECT_STREQ("oracle 1: no share is given", error.text);
	two[1] = oracles[0];
	two[1].default_input.len = SKPRF_MAX_MESSAGE_SIZE + 1;
	EXPECT_EQ(-EMSGSIZE, skprf_mux_create(device, two, 2, 0, NULL, &error));
	EXPECT_STREQ("oracle 1: the default input is over 65536 bytes", error.text);
	EXPECT_EQ(-EINVAL, skprf_mux_create(device, two, 0, 0, NULL, NULL));
	EXPECT_LE(0, skprf_mux_create(device, two, 1, SKPRF_MUX_SKIP, NULL, NULL));
}

TEST(hiding_refusals_name_their_cause)
{
	uint32_t lens[] = { SKPRF_MAX_MESSAGE_SIZE + 1, 0 };
	struct skprf_hiding hiding = { .pace_ns = 999 };
	int device = open_device(), servers[2];
	struct skprf_error error;

	EXPECT_EQ(-EINVAL, skprf_mux_create_with(device, oracles, 2, 0, &hiding, servers, &error));
	EXPECT_STREQ("a pace is from 1 us to an hour, not 999 ns", error.text);
	hiding.pace_ns++;
	EXPECT_EQ(-EINVAL, skprf_mux_create_with(device, oracles, 2, SKPRF_MUX_SKIP, &hiding,
						 servers, &error));
	EXPECT_STREQ("a pace and skip mode exclude each other", error.text);
	hiding.message_lens = lens;
	EXPECT_EQ(-EMSGSIZE,
		  skprf_mux_create_with(device, oracles, 2, 0, &hiding, servers, &error));
	EXPECT_STREQ("oracle 0: a random dummy has 1 to 65536 bytes, not 65537", error.text);
	lens[0] = 0;
	lens[1] = 4;
	EXPECT_EQ(-EINVAL, skprf_mux_create_with(device, oracles, 2, 0, &hiding, servers, &error));
	EXPECT_STREQ("oracle 1: random dummies and a default input exclude each other", error.text);
	EXPECT_EQ(-EINVAL, skprf_mux_create_with(device, oracles, 2, 0, &hiding, servers, NULL));
}

TEST_F(mux, a_late_client_is_told_so)
{
	struct skprf_hiding hiding = { SKPRF_MIN_PACE_NS, (uint32_t[]){ 3 } };
	int client = skprf_mux_create_with(open_device(), oracles, 1, 0, &hiding, NULL, NULL);
	uint64_t lost = 99;

	ASSERT_EQ(0, skprf_client_lost(self->client, &lost, NULL));
	EXPECT_EQ(0, lost);
	EXPECT_EQ(-ENOTTY, skprf_client_lost(self->servers[1], &lost, NULL));

	EXPECT_EQ(-EMSGSIZE, skprf_client_query(client, 0, BYTES("ab"), NULL, &self->error));
	EXPECT_NE(NULL, strstr(self->error.text, "as long as its random dummies"));
	ASSERT_EQ(0, skprf_client_query(client, 0, BYTES("abc"), &self->message, NULL));
	while (lost < 2)
		ASSERT_EQ(0, skprf_client_lost(client, &lost, NULL));
	EXPECT_EQ(-ETIME, skprf_client_query(client, 0, BYTES("abc"), NULL, &self->error));
	EXPECT_STREQ("too late: the last slot of oracle 0 has gone by", self->error.text);
	EXPECT_EQ(0, skprf_client_finish(client, NULL));
	EXPECT_EQ(0, skprf_client_lost(client, &lost, NULL));
	EXPECT_EQ(2, lost);
}

TEST_HARNESS_MAIN
