// SPDX-License-Identifier: MIT
/* The names of the device's modes. */
#include <strings.h>

#include "internal.h"

static const char *const names[] = {
	[SKPRF_MODE_CONCAT] = "concat",
	[SKPRF_MODE_XOR] = "xor",
	[SKPRF_MODE_RAW] = "raw",
	[SKPRF_MODE_HKDF_EXTRACT] = "hkdf-extract",
	[SKPRF_MODE_HKDF_EXPAND] = "hkdf-expand",
	[SKPRF_MODE_HKDF] = "hkdf",
	[SKPRF_MODE_ONESTEP] = "onestep",
	[SKPRF_MODE_ONESTEP_HMAC] = "onestep-hmac",
};

int skprf_mode_by_name(const char *name)
{
	for (size_t mode = 0; mode < ARRAY_SIZE(names); mode++)
		if (!strcasecmp(name, names[mode]))
			return mode;
	return -ENOENT;
}

const char *skprf_mode_name(unsigned int mode)
{
	return mode < ARRAY_SIZE(names) ? names[mode] : NULL;
}
