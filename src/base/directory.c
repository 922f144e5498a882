#include "base/directory.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "base/units.h"

/* A huge page of look-aside, in which a program's regions seldom collide. */
enum { FIRST_SIZE = 1 << 18 };

struct directory_slot {
    uint64_t number;
    uint32_t id_plus_1; /* 0 in an empty slot */
};

static bool make_tables(struct directory *directory, size_t size, struct error *error)
{
    directory->look_aside = allocate_table(size, sizeof *directory->look_aside, error);
    directory->slots = allocate_table(size, sizeof *directory->slots, error);
    directory->mask = size - 1;
    return directory->look_aside && directory->slots;
}

/* The page's slot, or the empty one that it would take. */
static struct directory_slot *probe(const struct directory *directory, uint64_t number)
{
    /* Fibonacci hashing spreads a run of page numbers almost without collisions. */
    uint64_t i = number * UINT64_C(0x9e3779b97f4a7c15) >> __builtin_clzll(directory->mask);
    while (directory->slots[i].id_plus_1 && directory->slots[i].number != number)
        i = (i + 1) & directory->mask;
    return &directory->slots[i];
}

static bool grow(struct directory *directory, struct error *error)
{
    struct directory larger = {.pages = directory->pages};
    if (!make_tables(&larger, 2 * (directory->mask + 1), error)) {
        directory_free(&larger);
        return false;
    }
    for (size_t i = 0; i <= directory->mask; i++)
        if (directory->slots[i].id_plus_1)
            *probe(&larger, directory->slots[i].number) = directory->slots[i];
    struct directory smaller = *directory;
    *directory = larger;
    directory_free(&smaller);
    return true;
}

bool directory_start(struct directory *directory, struct error *error)
{
    directory->pages = 0;
    return make_tables(directory, FIRST_SIZE, error);
}

void directory_free(struct directory *directory)
{
    free(directory->look_aside);
    free(directory->slots);
}

uint32_t directory_id(struct directory *directory, uint64_t number, struct error *error)
{
    struct directory_slot *slot = probe(directory, number);
    if (!slot->id_plus_1) {
        if (directory->pages == MAX_FOOTPRINT_PAGES) {
            error_set(error, ERROR_INPUT, "the footprint is over the limit of %s pages",
                      format_count(MAX_FOOTPRINT_PAGES).text);
            return NO_PAGE;
        }
        if (directory->pages > directory->mask / 2 && !grow(directory, error))
            return NO_PAGE;
        slot = probe(directory, number);
        *slot = (struct directory_slot){number, ++directory->pages};
    }
    directory->look_aside[number & directory->mask] = (number & ~directory->mask) | slot->id_plus_1;
    return slot->id_plus_1 - 1;
}
