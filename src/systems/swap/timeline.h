/* A memory's counts as they stood at the end of each interval. */
#ifndef SYSTEMS_SWAP_TIMELINE_H
#define SYSTEMS_SWAP_TIMELINE_H

#include <stdio.h>

#include "systems/swap/memory.h"

#define TIMELINE_COLUMNS                                                                 \
    "position,references,faults,cold_faults,zero_fills,file_reads,swap_ins,evictions,"   \
    "dirty_evictions,cleanings,flushed_pages,swap_outs,subpages_written,pcm_read_bytes," \
    "pcm_write_bytes,freed_dirty_bytes,dirty_bytes_left"

struct sample {
    struct memory_counts counts;
    uint64_t subpages_written;
    uint64_t dirty_subpages;
};

struct timeline {
    uint64_t start; /* the references of the warm-up */
    uint64_t interval;
    bool is_fitted;    /* the interval doubles whenever there are too many samples */
    bool counts_dirty; /* which takes a pass over the frames for each sample */
    struct sample *samples;
    size_t count;
    size_t capacity;
};

/* The position of the last reference of the open interval. */
static inline uint64_t timeline_boundary(const struct timeline *timeline)
{
    return timeline->start + (timeline->count + 1) * timeline->interval;
}

/* Closes each interval that ends before `position`. */
bool timeline_reach(struct timeline *timeline, const struct memory *memory, uint64_t position,
                    struct error *error);

/* Once the trace has ended, at the position `end`. */
size_t timeline_rows(const struct timeline *timeline, uint64_t end);
struct sample timeline_sample(const struct timeline *timeline, const struct memory *memory,
                              uint64_t end, size_t row);
void timeline_write(const struct timeline *timeline, const struct memory *memory, uint64_t end,
                    const char *owner, FILE *stream);

#endif
