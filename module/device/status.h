/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_STATUS_H
#define _SKPRF_STATUS_H

#include "../schedule/schedule.h"

struct file;
struct seq_file;

typedef int skprf_snapshot_t(struct file *file, struct skprf_progress *progress);

long skprf_ioctl_status(struct file *file, unsigned int cmd,
			struct skprf_status_args __user *uargs,
			skprf_snapshot_t *snapshot);

void skprf_show_state(struct seq_file *out, const char *kind, const char *state);
void skprf_show_progress(struct seq_file *out, struct file *file,
			 skprf_snapshot_t *snapshot);

#endif /* _SKPRF_STATUS_H */
