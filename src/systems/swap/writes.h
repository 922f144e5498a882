/* What dirty pages write to the PCM, and where that wears it. */
#ifndef SYSTEMS_SWAP_WRITES_H
#define SYSTEMS_SWAP_WRITES_H

#include "systems/pager.h"

struct write_rule {
    struct geometry geometry;
    uint64_t block;  /* the device's, in bytes */
    bool whole_page; /* any dirty bit writes every sub-page */
};

/* Starts zeroed but for its rule. */
struct writes {
    struct write_rule rule;
    uint64_t subpages;
    uint64_t blocks;
    uint64_t *wear; /* how often each sub-page of each page was written */
    size_t wear_capacity;
};

/* Writes a page back, as one transfer. `dirty` is not 0. */
bool writes_add(struct writes *writes, uint32_t page, uint64_t dirty, struct error *error);

/* The write count of the most written sub-page. */
uint64_t writes_max_wear(const struct writes *writes);

void writes_free(struct writes *writes);

#endif
