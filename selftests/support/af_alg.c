// SPDX-License-Identifier: GPL-2.0
/* The templates, as AF_ALG offers them. */
#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>
#include <linux/if_alg.h>

#include "support.h"

int alg_open(const char *name)
{
	struct sockaddr_alg address = { .salg_family = AF_ALG, .salg_type = "hash" };
	int alg = socket(AF_ALG, SOCK_SEQPACKET | SOCK_CLOEXEC, 0), err;

	if (alg < 0)
		return -errno;
	snprintf((char *)address.salg_name, sizeof(address.salg_name), "%s", name);
	if (!bind(alg, (struct sockaddr *)&address, sizeof(address)))
		return alg;
	err = -errno;
	close(alg);
	return err;
}

int alg_setkey(int alg, const void *key, size_t len)
{
	return setsockopt(alg, SOL_ALG, ALG_SET_KEY, key, len) ? -errno : 0;
}

int alg_digest(int alg, const void *data, size_t len, void *out, size_t size)
{
	int request = accept(alg, NULL, NULL), ret;

	if (request < 0)
		return -errno;
	ret = send(request, data, len, 0) < 0 ? -1 : read(request, out, size);
	if (ret < 0)
		ret = -errno;
	close(request);
	return ret;
}
