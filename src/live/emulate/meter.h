/* One of the kernel's performance counters. */
#ifndef LIVE_EMULATE_METER_H
#define LIVE_EMULATE_METER_H

#include <stdint.h>
#include <sys/types.h>

#include "base/error.h"

/* As perf_event_open() takes it. */
struct meter_event {
    uint32_t type;
    uint64_t config;
};

/* "instructions", "page-faults", "r20d1". Errors are ERROR_USAGE. */
bool meter_parse(const char *name, struct meter_event *event, struct error *error);

/* Counts the event during a short pointer chase. Fails if it cannot, or if it counts nothing. */
bool meter_try(const struct meter_event *event, struct error *error);

/* A descriptor that counts the thread's events in user mode from now on, or -1. */
int meter_open(const struct meter_event *event, pid_t thread, struct error *error);

/* The count so far, scaled up for any time in which the event had no counter. */
double meter_read(int meter);

#endif
