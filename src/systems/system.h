/* A memory system takes batches of records and yields counts. Each is a line in system.c. */
#ifndef SYSTEMS_SYSTEM_H
#define SYSTEMS_SYSTEM_H

#include "device/costs.h"
#include "systems/feed.h"

struct job;

struct system {
    const char *name;
    const char *summary;

    /* Refuses settings that do not go together. */
    bool (*check)(const struct job *job, struct error *error);
    enum foresight (*foresight)(const struct job *job);
    /* Whether two jobs on one trace count the same, and differ only in what the counts cost. */
    bool (*same_counts)(const struct job *a, const struct job *b);

    /* `job` outlives the instance. */
    void *(*create)(const struct job *job, uint32_t footprint, struct error *error);
    bool (*replay)(void *self, const struct batch *batch, size_t view, struct error *error);
    /* At the end of a warm-up: keeps the state, and zeroes the counts. */
    void (*forget_counts)(void *self);
    /* After the last batch. */
    bool (*finish)(void *self, const struct job *job, struct error *error);
    /* Adds the system's own result fields, and fills in `usage`, for any job with these counts. */
    void (*report)(const void *self, const struct job *job, const struct trace_counts *counts,
                   struct usage *usage, struct fields *row);
    void (*destroy)(void *self);
};

/* Ends with NULL. */
extern const struct system *const systems[];

struct system_choice {
    const struct system *type;
};

bool system_parse(const char *spec, struct system_choice *choice, struct error *error);

#endif
