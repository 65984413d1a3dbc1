// SPDX-License-Identifier: GPL-2.0
/* Loading and unloading. */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/fips.h>
#include <linux/module.h>

#include "device/device.h"
#include "kdf/selftest.h"
#include "kdf/template.h"

static int __init skprf_module_init(void)
{
	int err;

	/* The crypto API answers this case with a panic. */
	if (fips_enabled && !module_sig_ok(THIS_MODULE)) {
		pr_err("refusing to load: FIPS mode (fips=1) needs a module signed with a trusted key\n");
		return -EKEYREJECTED;
	}

	err = skprf_selftest() ?: skprf_register_device();
	if (err)
		return err;

	/*
	 * Last, since taking back a template whose instance is in use is a BUG.
	 * Unlike the device's, this registration allocates nothing.
	 */
	err = skprf_register_templates();
	if (err)
		skprf_unregister_device();
	return err;
}

static void __exit skprf_module_exit(void)
{
	skprf_unregister_templates();
	skprf_unregister_device();
}

module_init(skprf_module_init);
module_exit(skprf_module_exit);

MODULE_DESCRIPTION("Split-key PRF, schedule compiler and oracle multiplexer");
MODULE_LICENSE("GPL");
MODULE_VERSION(SKPRF_VERSION);
MODULE_SOFTDEP("pre: sha256");
