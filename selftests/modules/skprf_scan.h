/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Writing an array of markers to this file searches the kernel's memory for
 * them, free or not, but for the caller's own stack and registers.  Reading it
 * then gives the array back, with the counts filled in.
 */
#ifndef SKPRF_SCAN_H
#define SKPRF_SCAN_H

#include <linux/types.h>

#define SCAN_FILE		"skprf_scan"	/* in debugfs */
#define SCAN_MARKER_SIZE	16
#define SCAN_MAX_MARKERS	4096

struct scan_marker {
	/* Every bit is flipped, so that asking makes no copy to be found. */
	__u8 inverse[SCAN_MARKER_SIZE];
	__u32 copies;
};

#endif /* SKPRF_SCAN_H */
