/*
 * Gives pages dense ids, 0, 1, 2, ... in the order of their first touch, so that all other tables
 * can be arrays. Every reference passes through here, hence a flat table with open addressing.
 */
#ifndef SYSTEMS_DIRECTORY_H
#define SYSTEMS_DIRECTORY_H

#include <stdint.h>

#include "base/error.h"

/* 128 GB of 4 KB pages. */
#define MAX_FOOTPRINT_PAGES (UINT32_C(1) << 25)

#define NO_PAGE UINT32_MAX

struct directory_slot {
    uint64_t number; /* the page's address over the page size */
    uint32_t id;     /* NO_PAGE in an empty slot */
};

struct directory {
    struct directory_slot *slots; /* a power of two of them, at most half in use */
    unsigned hash_shift;          /* 64 less the logarithm of that */
    uint32_t pages;
};

bool directory_start(struct directory *directory, struct error *error);

void directory_free(struct directory *directory);

/* The id of a page, new or not, or NO_PAGE on failure. */
uint32_t directory_enter(struct directory *directory, uint64_t number, struct error *error);

/* Fibonacci hashing spreads a run of page numbers almost without collisions. */
static inline size_t directory_home(const struct directory *directory, uint64_t number)
{
    return (size_t)(number * UINT64_C(0x9e3779b97f4a7c15) >> directory->hash_shift);
}

/* The same as directory_enter(), with the common case inline. */
static inline uint32_t directory_id(struct directory *directory, uint64_t number,
                                    struct error *error)
{
    const struct directory_slot *slot = &directory->slots[directory_home(directory, number)];
    if (slot->number == number && slot->id != NO_PAGE)
        return slot->id;
    return directory_enter(directory, number, error);
}

#endif
