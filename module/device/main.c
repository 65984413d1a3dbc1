// SPDX-License-Identifier: GPL-2.0
/* The device as a module of its own, for kernels that have the rest built in. */

#include <linux/module.h>

#include "device.h"

static int __init skprf_device_init(void)
{
	return skprf_register_device();
}

static void __exit skprf_device_exit(void)
{
	skprf_unregister_device();
}

module_init(skprf_device_init);
module_exit(skprf_device_exit);

MODULE_DESCRIPTION("/dev/skprf: key derivation, schedules and oracle multiplexers");
MODULE_LICENSE("GPL");
