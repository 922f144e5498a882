/* Numbers 64-bit ids from 0, in the order in which they first come. */
#ifndef TRACE_BINARY_RENUMBER_H
#define TRACE_BINARY_RENUMBER_H

#include <stdint.h>

#include "base/error.h"

/* Starts zeroed, but for its limit. */
struct renumbering {
    uint64_t limit; /* on distinct ids */
    uint64_t count;
    struct numbered_id *table;
    struct id_slab *slabs; /* the newest first */
};

bool renumber(struct renumbering *renumbering, uint64_t id, uint64_t *number, struct error *error);

void renumbering_free(struct renumbering *renumbering);

#endif
