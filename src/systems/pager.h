/* Turns references into touches of pages, once for all the jobs with the same page sizes. */
#ifndef SYSTEMS_PAGER_H
#define SYSTEMS_PAGER_H

#include "base/settings.h"
#include "systems/directory.h"
#include "trace/record.h"

enum { MAX_SUBPAGES = 64 };

/* Powers of two. */
struct geometry {
    uint64_t page;
    uint64_t subpage;
};

/* Describes struct geometry. */
extern const struct setting geometry_settings[];

/* Whether a page has 1 to 64 sub-pages. */
bool geometry_check(const struct geometry *geometry, struct error *error);

static inline uint32_t geometry_subpages(const struct geometry *geometry)
{
    return (uint32_t)(geometry->page / geometry->subpage);
}

/* Zeroed, it is empty. */
struct touches {
    size_t count;
    uint32_t *page;     /* dense ids */
    uint64_t *dirty;    /* the sub-pages written; 0 for a read */
    uint32_t footprint; /* every id so far is below it */
    size_t capacity;
    uint64_t *next_use; /* only with FORESIGHT_NEXT_USE; see future.h */
    size_t next_use_capacity;
};

void touches_free(struct touches *touches);

struct pager {
    struct geometry geometry;
    struct directory directory;
};

bool pager_start(struct pager *pager, const struct geometry *geometry, struct error *error);

/* Replaces the touches: one for each page that each record overlaps, in ascending order. */
bool pager_map(struct pager *pager, const struct record *records, size_t count,
               struct touches *touches, struct error *error);

void pager_free(struct pager *pager);

#endif
