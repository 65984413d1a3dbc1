// SPDX-License-Identifier: MIT
/* Derive one key from two shares.  Real shares come from key exchanges. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <skprf.h>

int main(void)
{
	unsigned char first[32], second[32], key[32];
	struct skprf_share shares[] = {
		{ .data = first, .len = sizeof(first) },
		{ .data = second, .len = sizeof(second) },
	};
	struct skprf_prf prf = { SKPRF_HASH_SHA256, SKPRF_MODE_CONCAT, shares, 2 };
	struct skprf_output out = { .data = key, .len = sizeof(key) };
	struct skprf_bytes context = { "example", 7 };
	struct skprf_error error;
	int device;

	for (int i = 0; i < 32; i++) {
		first[i] = i;
		second[i] = 32 + i;
	}

	device = skprf_open(&error);
	if (device < 0 || skprf_derive(device, &prf, context, &out, &error) < 0) {
		fprintf(stderr, "%s\n", error.text);
		return 1;
	}
	close(device);

	for (size_t i = 0; i < sizeof(key); i++)
		printf("%02x", key[i]);
	printf("\n");
	explicit_bzero(key, sizeof(key));
	return 0;
}
