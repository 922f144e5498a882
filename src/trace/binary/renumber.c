#include "trace/binary/renumber.h"

#include <inttypes.h>
#include <stdlib.h>

#define HASH_NONFATAL_OOM 1
#include <uthash.h>

#include "base/alloc.h"

#define SLAB_IDS 1024

struct numbered_id {
    uint64_t id;
    uint64_t number;
    UT_hash_handle hh;
};

/* uthash links its entries, so they must never move. */
struct id_slab {
    struct id_slab *older;
    struct numbered_id ids[SLAB_IDS];
};

/* Fibonacci hashing: every bit of the id reaches the product's upper half. */
static unsigned hash_of(uint64_t id)
{
    return (unsigned)(((id ^ id >> 32) * UINT64_C(0x9e3779b97f4a7c15)) >> 32);
}

static bool add(struct renumbering *renumbering, uint64_t id, uint64_t *number, struct error *error)
{
    if (renumbering->count == renumbering->limit)
        return FAIL(error,
                    "the limit of %" PRIu64 " distinct ids too large for an address is passed",
                    renumbering->limit);
    if (renumbering->count % SLAB_IDS == 0) {
        struct id_slab *slab = allocate(1, sizeof *slab, error);
        if (!slab)
            return false;
        slab->older = renumbering->slabs;
        renumbering->slabs = slab;
    }
    struct numbered_id *entry = &renumbering->slabs->ids[renumbering->count % SLAB_IDS];
    entry->id = id;
    entry->number = renumbering->count;
    HASH_ADD_BYHASHVALUE(hh, renumbering->table, id, sizeof id, hash_of(id), entry);
    if (!entry->hh.tbl)
        return FAIL(error, "out of memory");
    *number = renumbering->count++;
    return true;
}

bool renumber(struct renumbering *renumbering, uint64_t id, uint64_t *number, struct error *error)
{
    struct numbered_id *entry;
    unsigned hash = hash_of(id);
    HASH_FIND_BYHASHVALUE(hh, renumbering->table, &id, sizeof id, hash, entry);
    if (!entry)
        return add(renumbering, id, number, error);
    *number = entry->number;
    return true;
}

void renumbering_free(struct renumbering *renumbering)
{
    HASH_CLEAR(hh, renumbering->table);
    while (renumbering->slabs) {
        struct id_slab *slab = renumbering->slabs;
        renumbering->slabs = slab->older;
        free(slab);
    }
}
