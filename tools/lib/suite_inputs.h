/* SPDX-License-Identifier: MIT */
#ifndef LIBSKPRF_SUITE_INPUTS_H
#define LIBSKPRF_SUITE_INPUTS_H

#include "skprf.h"

/* Returns 0 if every input has the size and form that the suite wants, or -EINVAL. */
int __skprf_check_suite_inputs(const struct skprf_suite *suite,
			       const struct skprf_suite_input *input, size_t out_len,
			       struct skprf_error *error);

#endif /* LIBSKPRF_SUITE_INPUTS_H */
