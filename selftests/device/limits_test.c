// SPDX-License-Identifier: GPL-2.0
/*
 * One past each limit is refused before any large allocation or work.
 *
 * All else in each request is as large as it may be, and its data cannot be
 * read, so a call that starts on the data fails with EFAULT instead.  Fault
 * injection counts what is allocated: each allocation is taken from its "space".
 */
#include <fcntl.h>
#include <linux/keyctl.h>

#include "support/harness.h"
#include "support/mux.h"

NEEDS(FAULTS_NEED " device");

#define SPACE		0x40000000
#define SMALL		16384

static struct skprf_share_spec shares[2][SKPRF_MAX_SHARES + 1];
static struct skprf_ciphertext_spec ciphertexts[SKPRF_MAX_SHARES];
static struct skprf_budget budgets[SKPRF_MAX_ORACLES + 1];
static struct skprf_oracle_spec oracles[SKPRF_MAX_ORACLES + 1];
static __u32 message_lens[SKPRF_MAX_ORACLES];
static struct skprf_derive_args derive;
static struct skprf_schedule_args schedule;
static struct skprf_mux_args mux;
static struct skprf_list_args list;
static struct skprf_exchange_args message;
static long allocated;

#define LAST_SHARE	(SKPRF_MAX_SHARES - 1)
#define LAST_ORACLE	(SKPRF_MAX_ORACLES - 1)

static void reset_requests(void)
{
	void *data = bad_pointer();

	for (int i = 0; i <= SKPRF_MAX_SHARES; i++) {
		shares[0][i] = (struct skprf_share_spec){ ptr_to_u64(data), SKPRF_MAX_SHARE_SIZE };
		shares[1][i] = shares[0][i];
	}
	for (int i = 0; i < SKPRF_MAX_SHARES; i++)
		ciphertexts[i] = (struct skprf_ciphertext_spec){
			ptr_to_u64(data), SKPRF_MAX_CONTEXT_SIZE / SKPRF_MAX_SHARES - 4
		};
	for (int i = 0; i <= SKPRF_MAX_ORACLES; i++) {
		oracles[i] = prf_oracle(1, shares[i == LAST_ORACLE], SKPRF_MAX_SHARES);
		oracles[i].default_input = ptr_to_u64(data);
		oracles[i].default_len = SKPRF_MAX_MESSAGE_SIZE;
		budgets[i] = oracles[i].budget;
	}
	derive = derive_args(shares[1], SKPRF_MAX_SHARES, data, SKPRF_MAX_OUTPUT_SIZE);
	derive.context = ptr_to_u64(data);
	derive.context_len = SKPRF_MAX_CONTEXT_SIZE;
	schedule = (struct skprf_schedule_args){ 0, SKPRF_MAX_ORACLES, ptr_to_u64(budgets) };
	mux = (struct skprf_mux_args){ 0, SKPRF_MAX_ORACLES, ptr_to_u64(oracles) };
	list = (struct skprf_list_args){ 0, ptr_to_u64(data), SKPRF_MAX_LIST_COUNT };
	message = exchange(0, data, SKPRF_MAX_MESSAGE_SIZE, NULL, 0);
}

static void use_combiner(void)
{
	derive.flags = SKPRF_DERIVE_KEM;
	derive.ciphertexts = ptr_to_u64(ciphertexts);
	derive.context_len = 0;
}

static void use_hkdf(void)
{
	derive.mode = SKPRF_MODE_HKDF;
	derive.context_len = SKPRF_MAX_INFO_SIZE;
	derive.out_len = 255 * 32;
	derive.salt = (struct skprf_share_spec){ derive.context, SKPRF_MAX_SALT_SIZE };
}

static void store_in(__u32 destination, __u32 len)
{
	derive.flags = destination;
	derive.out = 0;
	derive.out_len = len;
	derive.key_description = ptr_to_u64("limits:key");
	derive.keyring = KEY_SPEC_PROCESS_KEYRING;
}

static void use_random_dummies(void)
{
	for (int i = 0; i < SKPRF_MAX_ORACLES; i++) {
		oracles[i].default_input = 0;
		oracles[i].default_len = 0;
		message_lens[i] = SKPRF_MAX_MESSAGE_SIZE;
	}
	mux.message_lens = ptr_to_u64(message_lens);
}

static void start_metering(void)
{
	reset_fault_knobs();
	/* Lower orders are what slabs are made of, and those are counted by object. */
	set_fault_knob("fail_page_alloc", "min-order", 4);
	set_fault_knob("fail_page_alloc", "space", SPACE);
	set_fault_knob("fail_page_alloc", "probability", 100);
	set_fault_knob("failslab", "space", SPACE);
	set_fault_knob("failslab", "probability", 100);
}

static long space_left(void)
{
	return get_fault_knob("failslab", "space") - SPACE +
	       (get_fault_knob("fail_page_alloc", "space") - SPACE) * getpagesize();
}

static int metered_call(int fd, unsigned int command, const void *args)
{
	int knob = open("/proc/self/make-it-fail", O_WRONLY), ret;
	long before = space_left();

	REQUIRE_EQ(1, write(knob, "1", 1));
	ret = call(fd, command, args);
	REQUIRE_EQ(1, write(knob, "0", 1));
	close(knob);
	allocated = before - space_left();
	return ret;
}

/* Returns the call's result, or 1 if it allocated much. */
static int cheap_call(int fd, unsigned int command, const void *args)
{
	int ret = metered_call(fd, command, args);

	if (allocated < SMALL)
		return ret;
	fprintf(stderr, "# allocated %ld bytes\n", allocated);
	return 1;
}

#define CALL_WITH(fd, command, args, change) \
	(reset_requests(), (change), cheap_call(fd, SKPRF_IOC_##command, &(args)))
#define DERIVE_WITH(change)	CALL_WITH(self->device, DERIVE, derive, change)
#define SCHEDULE_WITH(change)	CALL_WITH(self->device, SCHEDULE, schedule, change)
#define MUX_WITH(change)	CALL_WITH(self->device, MUX, mux, change)

FIXTURE(limits) {
	int device;
};

FIXTURE_SETUP(limits)
{
	self->device = open_device();
	reset_requests();
	start_metering();
}

FIXTURE_TEARDOWN(limits) {}

TEST_F(limits, derive)
{
	ASSERT_EQ(-EFAULT, metered_call(self->device, SKPRF_IOC_DERIVE, &derive));
	ASSERT_GE(allocated, SKPRF_MAX_SHARES * SKPRF_MAX_SHARE_SIZE);
	use_combiner();
	ASSERT_EQ(-EFAULT, call(self->device, SKPRF_IOC_DERIVE, &derive));

	EXPECT_EQ(-EINVAL, DERIVE_WITH(derive.n_shares++));
	EXPECT_EQ(-EINVAL, DERIVE_WITH(shares[1][LAST_SHARE].len++));
	EXPECT_EQ(-EINVAL, DERIVE_WITH(shares[1][LAST_SHARE].len = SKPRF_MIN_SHARE_SIZE - 1));
	EXPECT_EQ(-EMSGSIZE, DERIVE_WITH(derive.context_len++));
	EXPECT_EQ(-EMSGSIZE, DERIVE_WITH((use_combiner(), derive.context_len++)));
	EXPECT_EQ(-EMSGSIZE, DERIVE_WITH((use_combiner(), ciphertexts[LAST_SHARE].len++)));
	EXPECT_EQ(-EMSGSIZE, DERIVE_WITH((use_combiner(), ciphertexts[0].len = UINT32_MAX)));
	EXPECT_EQ(-EINVAL, DERIVE_WITH(derive.out_len++));
	EXPECT_EQ(-EINVAL, DERIVE_WITH(derive.out_len = 0));
	EXPECT_EQ(-EINVAL, DERIVE_WITH(derive.hash = SKPRF_HASH_BLAKE2B_512 + 1));
}

TEST_F(limits, standard_modes)
{
	use_hkdf();
	ASSERT_EQ(-EFAULT, metered_call(self->device, SKPRF_IOC_DERIVE, &derive));
	ASSERT_GE(allocated, SKPRF_MAX_INFO_SIZE);

	EXPECT_EQ(-EINVAL, DERIVE_WITH((use_hkdf(), derive.salt.len++)));
	EXPECT_EQ(-EINVAL, DERIVE_WITH((use_hkdf(), derive.salt.len = UINT32_MAX)));
	EXPECT_EQ(-EMSGSIZE, DERIVE_WITH((use_hkdf(), derive.context_len++)));
	EXPECT_EQ(-EINVAL, DERIVE_WITH((use_hkdf(), derive.out_len++)));
	EXPECT_EQ(-EINVAL, DERIVE_WITH((use_hkdf(), derive.mode = SKPRF_MODE_HKDF_EXPAND)));
}

TEST_F(limits, destinations)
{
	store_in(SKPRF_DERIVE_TO_SHARE, SKPRF_MIN_SHARE_SIZE);
	ASSERT_EQ(-EFAULT, call(self->device, SKPRF_IOC_DERIVE, &derive));

	EXPECT_EQ(-EINVAL, DERIVE_WITH(store_in(SKPRF_DERIVE_TO_SHARE, SKPRF_MIN_SHARE_SIZE - 1)));
	EXPECT_EQ(-EINVAL,
		  DERIVE_WITH(store_in(SKPRF_DERIVE_TO_FSCRYPT, SKPRF_MIN_FSCRYPT_SIZE - 1)));
	EXPECT_EQ(-EINVAL,
		  DERIVE_WITH(store_in(SKPRF_DERIVE_TO_FSCRYPT, SKPRF_MAX_FSCRYPT_SIZE + 1)));
}

TEST_F(limits, schedule)
{
	int fd = open_schedule(2, SKPRF_MAX_LIST_COUNT);

	ASSERT_LE(0, call(self->device, SKPRF_IOC_SCHEDULE, &schedule));
	ASSERT_EQ(-EFAULT, call(fd, SKPRF_IOC_LIST, &list));

	EXPECT_EQ(-EINVAL, SCHEDULE_WITH(schedule.n_oracles++));
	EXPECT_EQ(-EINVAL, SCHEDULE_WITH(budgets[LAST_ORACLE].weight = SKPRF_MAX_WEIGHT + 1));
	EXPECT_EQ(-EOVERFLOW, SCHEDULE_WITH(budgets[LAST_ORACLE].queries = 1 << 26));
	EXPECT_EQ(-EINVAL, CALL_WITH(fd, LIST, list, list.count++));
}

TEST_F(limits, mux)
{
	ASSERT_EQ(-EFAULT, metered_call(self->device, SKPRF_IOC_MUX, &mux));
	ASSERT_GE(allocated, SKPRF_MAX_MESSAGE_SIZE);

	EXPECT_EQ(-EINVAL, MUX_WITH(mux.n_oracles++));
	EXPECT_EQ(-EINVAL, MUX_WITH(oracles[LAST_ORACLE].budget.weight = SKPRF_MAX_WEIGHT + 1));
	EXPECT_EQ(-EOVERFLOW, MUX_WITH(oracles[LAST_ORACLE].budget.queries = 1 << 26));
	EXPECT_EQ(-EMSGSIZE, MUX_WITH(oracles[LAST_ORACLE].default_len++));
	EXPECT_EQ(-EINVAL, MUX_WITH(oracles[LAST_ORACLE].n_shares++));
	EXPECT_EQ(-EINVAL, MUX_WITH(shares[1][LAST_SHARE].len++));

	EXPECT_EQ(-EMSGSIZE, MUX_WITH((use_random_dummies(), message_lens[LAST_ORACLE]++)));
	EXPECT_EQ(-EINVAL, MUX_WITH(mux.pace_ns = SKPRF_MIN_PACE_NS - 1));
	EXPECT_EQ(-EINVAL, MUX_WITH(mux.pace_ns = SKPRF_MAX_PACE_NS + 1));
}

TEST_F(limits, messages)
{
	struct mux run = MUX(0, server_oracle(1));
	struct message request;

	ASSERT_EQ(-EFAULT, metered_call(run.client, SKPRF_IOC_QUERY, &message));
	ASSERT_GE(allocated, SKPRF_MAX_MESSAGE_SIZE);

	EXPECT_EQ(-EMSGSIZE, CALL_WITH(run.client, QUERY, message, message.send_len++));
	ASSERT_EQ(0, query(run.client, 0, "ask", NULL));
	ASSERT_EQ(0, serve(run.servers[0], NULL, &request));
	EXPECT_EQ(-EMSGSIZE, CALL_WITH(run.servers[0], SERVE, message, message.send_len++));
	ASSERT_EQ(0, serve(run.servers[0], "answer", NULL));
	ASSERT_EQ(0, query(run.client, 0, NULL, &request));
	EXPECT_EQ(-EDQUOT, cheap_call(run.client, SKPRF_IOC_QUERY, (reset_requests(), &message)));
}

TEST_HARNESS_MAIN
