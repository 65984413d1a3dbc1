/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_MUX_FILE_H
#define _SKPRF_MUX_FILE_H

#include "../mux/mux.h"

struct file *skprf_mux_open_end(struct skprf_mux_end *end);

#endif /* _SKPRF_MUX_FILE_H */
