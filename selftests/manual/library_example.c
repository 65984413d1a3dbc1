// SPDX-License-Identifier: GPL-2.0
/* The program on the library's page of the manual, for manual_test to run. */
#include "../../tools/examples/derive.c"
