/* Cuts a trace into turns: what a thread does from one switch to the next. */
#ifndef SYSTEMS_FAR_TURNS_H
#define SYSTEMS_FAR_TURNS_H

#include "systems/far/options.h"
#include "trace/record.h"

/* Some work, and then a batch of reads that the thread's next turn depends on. */
struct far_turn {
    uint64_t work;   /* instructions */
    uint64_t reads;  /* lines; only the last turn can have none */
    uint64_t writes; /* lines, for which nothing waits */
};

/* Starts zeroed but for the first four members. */
struct far_cutter {
    uint64_t batch;
    uint64_t batch_gap;
    void (*take)(void *taker, const struct far_turn *turn);
    void *taker;

    struct far_turn open;
    uint64_t since_read; /* instructions that are in no turn yet */
};

/* Without `may_join`, the record's reads share a batch with no earlier record's. */
void far_cutter_add(struct far_cutter *cutter, const struct record *record, bool may_join);

/* Hands over all that is left, and is then as it started. */
void far_cutter_end(struct far_cutter *cutter, uint64_t last_gap);

#endif
