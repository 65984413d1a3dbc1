// SPDX-License-Identifier: GPL-2.0
/* Outputs that go into kernel keys. */
#include "support/harness.h"
#include "support/keys.h"

NEEDS("device config:KEYS");

#define LOGON	SKPRF_DERIVE_TO_KEY
#define FSCRYPT	SKPRF_DERIVE_TO_FSCRYPT
#define SHARE	SKPRF_DERIVE_TO_SHARE
#define REPLACE	SKPRF_DERIVE_REPLACE

/* Every type takes this description, and a logon key that has it is a share. */
#define NAME	"skprf:out"

static struct example e;

FIXTURE(store) {};

FIXTURE_VARIANT(store) {
	const char *type;
	__u32 flags;
	__u32 permissions;	/* those that add_key() gives */
	const char *model;	/* NULL if only a file system can tell what it holds */
};

FIXTURE_VARIANT_ADD(store, logon) { "logon", LOGON, 0x3d010000, "logon" };
FIXTURE_VARIANT_ADD(store, fscrypt) { "fscrypt-provisioning", FSCRYPT, 0x39010000 };
FIXTURE_VARIANT_ADD(store, share) { "skprf", SHARE | REPLACE, 0x39010000, "share" };

FIXTURE_SETUP(store)
{
	if (variant->flags == FSCRYPT)
		SKIP_WITHOUT("config:FS_ENCRYPTION");
	example_init(&e);
	new_session_keyring();
}

FIXTURE_TEARDOWN(store) {}

#define store_as(description, keyring) store_example(&e, variant->flags, description, keyring)

static bool is_mine(int key, const char *type, __u32 permissions)
{
	char wanted[128], seen[128];

	snprintf(wanted, sizeof(wanted), "%s;%d;%d;%08x;" NAME, type, getuid(), getgid(),
		 permissions);
	return key_control(KEYCTL_DESCRIBE, key, (long)seen, sizeof(seen)) > 0 &&
	       !strcmp(wanted, seen);
}

TEST_F(store, makes_an_unreadable_key_of_the_callers)
{
	int key = store_as(NAME, SESSION);
	char bytes[128];

	ASSERT_GT(key, 0);
	EXPECT_EQ(key, search_key(SESSION, variant->type, NAME));
	EXPECT_TRUE(is_mine(key, variant->type, variant->permissions));
	ASSERT_EQ(0, key_control(KEYCTL_SETPERM, key, EVERY_PERMISSION, 0));
	EXPECT_EQ(-EOPNOTSUPP, key_control(KEYCTL_READ, key, (long)bytes, sizeof(bytes)));
}

/* Whoever made a key of that name first must get nothing of the output. */
TEST_F(store, displaces_a_key_and_never_writes_into_it)
{
	int elsewhere = add_session_key("keyring", "elsewhere", NULL, 0);
	int ring = add_session_key("keyring", "ring", NULL, 0);
	int planted, key, links[2];
	char name[32];

	SKIP_WITHOUT("root");
	planted = store_as(NAME, elsewhere);
	ASSERT_EQ(0, key_control(KEYCTL_LINK, planted, ring, 0));
	ASSERT_EQ(0, key_control(KEYCTL_SETPERM, planted, EVERY_PERMISSION, 0));
	ASSERT_EQ(0, key_control(KEYCTL_CHOWN, planted, 65534, 65534));

	e.args.mode = SKPRF_MODE_XOR;
	key = store_as(NAME, ring);
	ASSERT_GT(key, 0);
	EXPECT_NE(planted, key);
	EXPECT_TRUE(is_mine(key, variant->type, variant->permissions));
	EXPECT_EQ(sizeof(int), key_control(KEYCTL_READ, ring, (long)links, sizeof(links)));
	EXPECT_EQ(key, links[0]);
	EXPECT_EQ(planted, search_key(elsewhere, variant->type, NAME));
	if (variant->model) {
		snprintf(name, sizeof(name), "%s-concat", variant->model);
		EXPECT_TRUE(key_holds(&e, planted, name));
		snprintf(name, sizeof(name), "%s-xor", variant->model);
		EXPECT_TRUE(key_holds(&e, key, name));
	}
}

TEST_F(store, refuses_a_bad_description)
{
	static char description[SKPRF_MAX_KEY_DESC_LEN + 2] = "test:";

	EXPECT_EQ(-EINVAL, store_as("", SESSION));
	EXPECT_EQ(-EFAULT, store_as(bad_pointer(), SESSION));
	memset(description + 5, 'a', SKPRF_MAX_KEY_DESC_LEN - 5);
	EXPECT_GT(store_as(description, SESSION), 0);
	description[SKPRF_MAX_KEY_DESC_LEN] = 'a';
	EXPECT_EQ(-ENAMETOOLONG, store_as(description, SESSION));
}

TEST_F(store, refuses_a_bad_keyring)
{
	int ring = add_session_key("keyring", "ring", NULL, 0);

	EXPECT_EQ(-EINVAL, store_as(NAME, 0));
	EXPECT_EQ(-ENOKEY, store_as(NAME, 1));
	EXPECT_EQ(-ENOTDIR, store_as(NAME, add_session_key("user", "a", "a", 1)));

	ASSERT_EQ(0, key_control(KEYCTL_SETPERM, ring, POSSESSOR_ALL & ~POSSESSOR_WRITE, 0));
	EXPECT_EQ(-EACCES, store_as(NAME, ring));
	ASSERT_EQ(0, key_control(KEYCTL_SETPERM, ring, POSSESSOR_ALL, 0));
	ASSERT_EQ(0, key_control(KEYCTL_RESTRICT_KEYRING, ring, 0, 0));
	EXPECT_EQ(-EPERM, store_as(NAME, ring));
	EXPECT_EQ(-ENOKEY, search_key(SESSION, variant->type, NAME));
	ASSERT_EQ(0, key_control(KEYCTL_REVOKE, ring, 0, 0));
	EXPECT_EQ(-EKEYREVOKED, store_as(NAME, ring));
}

TEST_F(store, a_full_quota_keeps_the_old_key)
{
	static const char filler[1024];
	char name[32];
	int key, n = 0;

	SKIP_WITHOUT("root");
	become_stranger();
	new_session_keyring();
	key = store_as(NAME, SESSION);
	ASSERT_GT(key, 0);
	for (size_t len = sizeof(filler); len; len /= 2) {
		do {
			snprintf(name, sizeof(name), "%d", n++);
		} while (try_add_key("user", name, filler, len, SESSION) > 0);
	}
	EXPECT_EQ(-EDQUOT, store_as("skprf:new", SESSION));
	EXPECT_EQ(-ENOKEY, search_key(SESSION, variant->type, "skprf:new"));
	EXPECT_EQ(-EDQUOT, store_as(NAME, SESSION));
	EXPECT_EQ(key, search_key(SESSION, variant->type, NAME));
}

static void start(void)
{
	example_init(&e);
	new_session_keyring();
}

static bool stores(__u32 flags, const char *name)
{
	return key_holds(&e, store_example(&e, flags, NAME, KEY_SPEC_PROCESS_KEYRING), name);
}

TEST(each_destination_has_the_models_bytes)
{
	start();
	EXPECT_TRUE(stores(LOGON, "logon-concat"));
	EXPECT_TRUE(stores(SHARE, "share-concat"));
	e.args.mode = SKPRF_MODE_RAW;
	EXPECT_TRUE(stores(LOGON, "logon-raw"));
	EXPECT_TRUE(stores(SHARE | REPLACE, "share-raw"));
	e.args.mode = SKPRF_MODE_HKDF;
	EXPECT_TRUE(stores(LOGON, "logon-hkdf"));
	EXPECT_TRUE(stores(SHARE | REPLACE, "share-hkdf"));
	e.args.mode = SKPRF_MODE_CONCAT;
	e.args.out_len = SKPRF_MAX_OUTPUT_SIZE;
	EXPECT_TRUE(stores(LOGON, "logon-longest"));
	EXPECT_TRUE(stores(SHARE | REPLACE, "share-longest"));
	e.args.out_len = 32;
	example_use_combiner(&e);
	EXPECT_TRUE(stores(LOGON, "logon-combiner"));
	EXPECT_TRUE(stores(SHARE | REPLACE, "share-combiner"));
}

static int add_hex(const char *hex)
{
	__u8 bytes[32];

	return add_session_key("skprf", hex, bytes, hex_decode(hex, bytes, sizeof(bytes)));
}

TEST(the_model_agrees_with_the_manual)
{
	const char *logon = "71fc7e8fddd1ed2081e7d0b248b9e1517b14248ca5358ff3b062ae7c500a33ba";
	const char *share = "fb79667127a1b2e2865ba4c7fc5b11e34ca17022a7605c901e628b0f3adb98bc";

	start();
	EXPECT_TRUE(key_holds(&e, add_hex(logon), "logon-concat"));
	EXPECT_TRUE(key_holds(&e, add_hex(share), "share-concat"));
}

TEST(each_destination_has_its_limits)
{
	start();
	EXPECT_EQ(-EINVAL, store_example(&e, LOGON, "no colon", SESSION));
	EXPECT_EQ(-EINVAL, store_example(&e, LOGON, ":a", SESSION));
	e.args.out_len = 15;
	EXPECT_GT(store_example(&e, LOGON, NAME, SESSION), 0);
	EXPECT_EQ(-EINVAL, store_example(&e, SHARE, NAME, SESSION));
	EXPECT_EQ(-EINVAL, store_example(&e, FSCRYPT, NAME, SESSION));
	e.args.out_len = 16;
	EXPECT_GT(store_example(&e, SHARE, NAME, SESSION), 0);
	e.args.out_len = 65;
	EXPECT_EQ(-EINVAL, store_example(&e, FSCRYPT, NAME, SESSION));
}

TEST(a_share_is_displaced_only_on_request)
{
	int key;

	start();
	add_session_key("logon", NAME, e.bytes[0], 32);
	key = store_example(&e, SHARE, NAME, SESSION);
	ASSERT_GT(key, 0);
	e.args.mode = SKPRF_MODE_XOR;
	EXPECT_EQ(-EEXIST, store_example(&e, SHARE, NAME, SESSION));
	EXPECT_EQ(key, search_key(SESSION, "skprf", NAME));
	EXPECT_TRUE(key_holds(&e, key, "share-concat"));

	/* A share that may not be searched is no less in the way. */
	ASSERT_EQ(0, key_control(KEYCTL_SETPERM, key, 0, 0));
	EXPECT_EQ(-EEXIST, store_example(&e, SHARE, NAME, SESSION));
	EXPECT_TRUE(key_holds(&e, store_example(&e, SHARE | REPLACE, NAME, SESSION), "share-xor"));
}

/* A user's quota, of 20000 bytes, has room for two such keys and not for three. */
TEST(a_refused_share_uses_no_quota)
{
	SKIP_WITHOUT("root");
	example_init(&e);
	become_stranger();
	new_session_keyring();
	e.args.out_len = SKPRF_MAX_OUTPUT_SIZE;
	ASSERT_GT(store_example(&e, SHARE, NAME, SESSION), 0);
	for (int i = 0; i < 20; i++)
		ASSERT_EQ(-EEXIST, store_example(&e, SHARE, NAME, SESSION));
}

#define RACED_NAMES 100

/* Returns how many of the names it was the first to take. */
static int take_names(void)
{
	char name[16];
	int taken = 0;

	for (int i = 0; i < RACED_NAMES; i++) {
		int key;

		snprintf(name, sizeof(name), "%d", i);
		key = store_example(&e, SHARE, name, SESSION);
		REQUIRE(key > 0 || key == -EEXIST);
		taken += key > 0;
	}
	return taken;
}

TEST(of_two_that_race_for_a_name_one_wins)
{
	int *taken = shared_buffer(2 * sizeof(*taken));
	pid_t rival;

	/* The losers' keys count against a user's quota until they are collected. */
	SKIP_WITHOUT("root");
	start();
	rival = spawn();
	taken[!rival] = take_names();
	if (!rival)
		_exit(0);
	ASSERT_EQ(0, reap(rival));
	EXPECT_EQ(RACED_NAMES, taken[0] + taken[1]);
}

/* Whether a key that a child stores in "@s" outlives it, where its parent looks. */
static bool outlives_its_maker(void)
{
	int *key = shared_buffer(sizeof(*key));
	pid_t child = spawn();

	if (!child) {
		*key = store_example(&e, LOGON, "skprf:outlives", SESSION);
		_exit(0);
	}
	return !reap(child) && *key > 0 && search_key(SESSION, "logon", "skprf:outlives") == *key &&
	       !key_control(KEYCTL_INVALIDATE, *key, 0, 0);
}

TEST(the_session_keyring_is_the_parents)
{
	char name[32];
	int shared;

	SKIP_WITHOUT("root");
	example_init(&e);
	become_stranger();
	/* With no session keyring, as in a guest, or else with the one that was inherited */
	EXPECT_TRUE(outlives_its_maker());

	/* add_key() would put a new keyring in the place of this one too. */
	shared = key_control(KEYCTL_GET_KEYRING_ID, KEY_SPEC_USER_SESSION_KEYRING, 1, 0);
	snprintf(name, sizeof(name), "_uid_ses.%u", getuid());
	ASSERT_GE(key_control(KEYCTL_JOIN_SESSION_KEYRING, (long)name, 0, 0), 0);
	ASSERT_EQ(shared, key_control(KEYCTL_GET_KEYRING_ID, SESSION, 0, 0));
	EXPECT_TRUE(outlives_its_maker());
}

TEST_HARNESS_MAIN
