/* Sorts a trace's records into read-only misses, write-back misses and transfers that stall
 * nothing. */
#ifndef SYSTEMS_DIRECT_MISSES_H
#define SYSTEMS_DIRECT_MISSES_H

#include "systems/direct/epochs.h"
#include "systems/direct/streams.h"
#include "trace/record.h"

struct miss_rules {
    unsigned line_bits;  /* a transfer is of whole lines */
    unsigned block_bits; /* of the device */
    bool prefetches;
    bool writes_are_stores; /* what a RECORD_WRITE is; otherwise it is a write-back */
};

struct traffic {
    uint64_t bytes;
    uint64_t blocks;
};

struct miss_counts {
    struct stalls stalls;
    uint64_t prefetched;
    uint64_t further_write_backs; /* those that no stalling miss waits for */
    struct traffic read;
    struct traffic written;
    uint64_t references;
    uint64_t instructions;
    /* Both are kept, since only its end shows whether a trace has any instructions. */
    struct epochs by_reference;
    struct epochs by_instruction;
};

/* What the record before was, which decides whether a write belongs to it. */
enum last_record { LAST_OTHER, LAST_READ_ONLY_MISS, LAST_WRITE_BACK_MISS };

/* Starts zeroed but for `rules`. */
struct misses {
    struct miss_rules rules;
    struct miss_counts counts;
    enum last_record last;
    uint64_t last_blocks;
    bool has_unmarked_writes; /* a RECORD_WRITE was seen, so `writes_are_stores` mattered */
    bool has_widened;         /* a record was not of whole lines */
    struct streams streams;
};

void misses_add(struct misses *misses, const struct record *records, size_t count);

/* Zeroes the counts. The prefetcher stays trained. */
void misses_forget(struct misses *misses);

#endif
