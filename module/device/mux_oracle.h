/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SKPRF_MUX_ORACLE_H
#define _SKPRF_MUX_ORACLE_H

#include "../mux/oracle.h"

int skprf_check_oracle(const struct skprf_oracle_spec *spec, u32 message_len);
int skprf_load_oracle(struct skprf_oracle *oracle,
		      const struct skprf_oracle_spec *spec, u32 message_len);

#endif /* _SKPRF_MUX_ORACLE_H */
