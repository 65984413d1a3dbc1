// SPDX-License-Identifier: GPL-2.0
/* libskprf: the suites, their names, and the sizes and forms of their inputs. */
#include <errno.h>

#include "outcome.h"
#include "support/harness.h"

NEEDS("device");

#define RECORDS "data/tools/model.suites"

struct record {
	char line[4096];
	__u8 bytes[4][600];
	__u8 key[64];
	const struct skprf_suite *suite;
	struct skprf_suite_input input;
	struct skprf_output out;
	const char *expected;
};

static const char * const field_names[] = {
	"post-quantum secret", "classical secret", "ciphertext", "public key",
};

static struct skprf_bytes *field(struct record *record, int i)
{
	struct skprf_bytes *fields[] = {
		&record->input.post_quantum, &record->input.classical,
		&record->input.ciphertext, &record->input.public_key,
	};

	return fields[i];
}

static bool read_record(FILE *file, struct record *record)
{
	char *rest = record->line;

	if (!fgets(record->line, sizeof(record->line), file))
		return false;
	record->suite = skprf_suite_by_name(strsep(&rest, " "));
	REQUIRE(record->suite);
	for (int i = 0; i < 4; i++) {
		field(record, i)->data = record->bytes[i];
		field(record, i)->len = hex_decode(strsep(&rest, " "), record->bytes[i], 600);
	}
	record->expected = strsep(&rest, "\n");
	record->out = (struct skprf_output) { record->key, strlen(record->expected) / 2 };
	return true;
}

static int combine(int device, struct record *record)
{
	return skprf_suite_combine(device, record->suite, &record->input, &record->out, &error);
}

/* The model's record of the suite with that name */
static void find_record(const char *name, struct record *record)
{
	FILE *file = fopen(RECORDS, "r");

	do {
		REQUIRE(read_record(file, record));
	} while (strcmp(record->suite->name, name));
	fclose(file);
}

TEST(suites_agree_with_the_model)
{
	FILE *file = fopen(RECORDS, "r");
	int device = open_device(), count = 0;
	struct record record;

	for (; read_record(file, &record); count++) {
		EXPECT_EQ(0, combine(device, &record));
		EXPECT_TRUE(is_hex(record.key, record.out.len, record.expected));
	}
	EXPECT_NE(NULL, skprf_suite_at(count - 1));
	EXPECT_EQ(NULL, skprf_suite_at(count));
}

TEST(indexes_last)
{
	EXPECT_STREQ("x-wing", skprf_suite_at(0)->name);
	EXPECT_STREQ("ssh-sntrup761-x25519", skprf_suite_at(15)->name);
	EXPECT_STREQ("ssh-mlkem1024-p384", skprf_suite_at(17)->name);
}

TEST(each_standard_name_means_its_suite)
{
	FILE *file = fopen("data/tools/suite.names", "r");
	char name[64], own_name[64];
	int count = 0, listed = 0;

	for (; fscanf(file, "%63s %63s", name, own_name) == 2; count++) {
		ASSERT_NE(NULL, skprf_suite_by_name(name)) TH_LOG("%s", name);
		EXPECT_STREQ(own_name, skprf_suite_by_name(name)->name);
		if (!strncmp(name, "id-", 3))
			EXPECT_EQ(skprf_suite_by_name(name), skprf_suite_by_name(name + 3));
	}
	for (size_t i = 0; skprf_suite_at(i); i++) {
		const struct skprf_suite *suite = skprf_suite_at(i);

		for (size_t j = 0; skprf_suite_standard_name(suite, j); j++, listed++)
			EXPECT_EQ(suite, skprf_suite_by_name(skprf_suite_standard_name(suite, j)));
	}
	EXPECT_LT(0, count);
	EXPECT_EQ(count, listed);
	EXPECT_EQ(NULL, skprf_suite_standard_name(NULL, 0));
}

TEST(names_of_other_constructions_mean_nothing)
{
	static const char * const names[] = {
		"", "x-win", "id-x-wing", "mlkem768x25519", "ML-KEM-768-X25519", "X25519MLKEM768",
		"SecP256r1MLKEM768", "X25519Kyber768Draft00", "ML-KEM-768+ECDH-NIST-P-384",
		"id-MLKEM768-ECDH-P256-HMAC-SHA256", "sntrup4591761x25519-sha512@tinyssh.org",
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		EXPECT_EQ(NULL, skprf_suite_by_name(names[i]))
			TH_LOG("%s", names[i]);
	}
}

TEST(no_salt_and_no_check_value)
{
	__u8 check[SKPRF_CHECK_SIZE];
	struct skprf_extras salted = { .salt = { "salt", 4 } };
	struct skprf_extras checked = { .flags = SKPRF_DERIVE_SAVE_CHECK, .check = check };
	int device = open_device();
	struct record record;

	find_record("x-wing", &record);
	EXPECT_REFUSAL(EINVAL, "no salt",
		       skprf_suite_combine_with(device, record.suite, &record.input, &salted,
						&record.out, &error));
	EXPECT_REFUSAL(EINVAL, "check value",
		       skprf_suite_combine_with(device, record.suite, &record.input, &checked,
						&record.out, &error));
}

TEST(points_must_be_uncompressed)
{
	static const char * const names[] = {
		"mlkem768-p256", "mlkem768-p384", "mlkem768-bp256", "mlkem1024-p384",
		"mlkem1024-p521", "mlkem1024-bp384",
	};
	static const struct {
		__u8 first;
		bool has_y;
		const char *words;
	} faults[] = {
		{ 6, true, "hybrid form" }, { 7, true, "hybrid form" },
		{ 2, false, "a compressed point" }, { 3, false, "a compressed point" },
		{ 2, true, "does not start with 04" }, { 5, true, "does not start with 04" },
		{ 4, false, "bytes, but" },
	};
	int device = open_device();
	struct record record;

	for (size_t i = 0; i < 2 * ARRAY_SIZE(names); i++) {
		int which = 2 + i % 2;

		find_record(names[i / 2], &record);
		for (size_t j = 0; j < ARRAY_SIZE(faults); j++) {
			record.bytes[which][0] = faults[j].first;
			field(&record, which)->len =
				1 + (1 + faults[j].has_y) * record.suite->classical_size;
			EXPECT_REFUSAL(EINVAL, faults[j].words, combine(device, &record));
			EXPECT_NE(NULL, strstr(error.text, field_names[which]));
		}
	}
}

TEST(any_x25519_key_is_raw)
{
	/* This one parses as a SubjectPublicKeyInfo. */
	static const __u8 key[32] = { 0x30, 30, 0x30, 0, 0x03, 26 };
	struct record record;

	find_record("x-wing", &record);
	record.input.public_key.data = key;
	EXPECT_EQ(0, combine(open_device(), &record));
}

TEST(suites_refuse_every_wrong_size)
{
	FILE *file = fopen(RECORDS, "r");
	int device = open_device();
	struct record record;

	while (read_record(file, &record)) {
		for (int i = 0; i < 4; i++) {
			size_t right = field(&record, i)->len;
			size_t wrong[] = { right + 1, right ? right - 1 : 32 };
			char words[32];

			for (int j = 0; j < 2; j++) {
				field(&record, i)->len = wrong[j];
				snprintf(words, sizeof(words), " %zu bytes", wrong[j]);
				EXPECT_REFUSAL(EINVAL, field_names[i], combine(device, &record));
				EXPECT_NE(NULL, strstr(error.text, words));
				snprintf(words, sizeof(words), "wants %zu", right);
				if (i < 3 || !record.suite->rsa_bits)
					EXPECT_NE(NULL, strstr(error.text, words));
			}
			field(&record, i)->len = right;
		}
		record.out.len--;
		EXPECT_REFUSAL(EINVAL, "output", combine(device, &record));
	}
	record.suite = NULL;
	EXPECT_REFUSAL(ENOENT, "no such suite", combine(device, &record));
}

TEST(rsa_key_must_be_der)
{
	/* Offsets in 30 82 01 0a  02 82 01 01 00 c1 ...  02 03 01 00 01 */
	static const struct {
		int at;
		__u8 value;
	} faults[] = {
		{ 0, 0x31 }, { 1, 0x80 }, { 3, 0x09 }, { 4, 0x30 }, { 6, 0x7f }, { 8, 0x80 },
		{ 9, 0x7f }, { 265, 0x04 }, { 266, 0x02 }, { 266, 0x04 }, { 267, 0x81 },
	};
	int device = open_device();
	struct record record;
	__u8 *der = record.bytes[3];

	find_record("mlkem768-rsa2048", &record);
	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		__u8 right = der[faults[i].at];

		der[faults[i].at] = faults[i].value;
		EXPECT_REFUSAL(EINVAL, "not one DER", combine(device, &record));
		der[faults[i].at] = right;
	}
	der[8] = 1;
	EXPECT_REFUSAL(EINVAL, "2049 bits, but mlkem768-rsa2048 wants 2048",
		       combine(device, &record));
}

TEST_HARNESS_MAIN
