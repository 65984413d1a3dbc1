/* SPDX-License-Identifier: MIT */
/* The processes that drive exec: backends, one for each. */
#ifndef SKPRF_DRIVER_H
#define SKPRF_DRIVER_H

#include "backend.h"
#include "mux.h"

/* driver.c: inside such a process */
NO_RETURN void drive(struct backend *backend, int server, const sigset_t *mask);

/* drivers.c: in the client's process */
void drivers_start(const struct mux *mux);
bool drivers_wait_for(int fd);
void drivers_read_reports(void);
void drivers_finish(void);

#endif /* SKPRF_DRIVER_H */
