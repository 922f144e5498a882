/* Runs a schedule's passes, several at a time. */
#ifndef SWEEP_POOL_H
#define SWEEP_POOL_H

#include "sweep/worker.h"

/* How a pool tells of its work. Each gets `context` first. */
struct observer {
    void (*progress)(void *context, double fraction, size_t jobs_ended, size_t jobs);
    void (*warning)(void *context, const char *warning);
    void (*failure)(void *context, const struct job *job, const char *why);
    void *context;
};

/* A job that fails is saved as failed, and stops no other. Failing to save stops them all. */
bool pool_run(const struct sweep *sweep, struct schedule *schedule, size_t workers,
              const struct observer *observer, struct error *error);

#endif
