#include "systems/directory.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/units.h"

enum { FIRST_HASH_SHIFT = 64 - 12 };

static size_t slot_count(const struct directory *directory)
{
    return (size_t)1 << (64 - directory->hash_shift);
}

static bool make_slots(struct directory *directory, struct error *error)
{
    directory->slots = allocate(slot_count(directory), sizeof *directory->slots, error);
    if (directory->slots)
        memset(directory->slots, 0xff, slot_count(directory) * sizeof *directory->slots);
    return directory->slots != NULL;
}

/* The page's slot, or the empty one that it would take. */
static struct directory_slot *probe(const struct directory *directory, uint64_t number)
{
    size_t i = directory_home(directory, number);
    while (directory->slots[i].id != NO_PAGE && directory->slots[i].number != number)
        i = (i + 1) & (slot_count(directory) - 1);
    return &directory->slots[i];
}

static bool grow(struct directory *directory, struct error *error)
{
    struct directory larger = *directory;
    larger.hash_shift--;
    if (!make_slots(&larger, error))
        return false;
    for (size_t i = 0; i < slot_count(directory); i++)
        if (directory->slots[i].id != NO_PAGE)
            *probe(&larger, directory->slots[i].number) = directory->slots[i];
    free(directory->slots);
    *directory = larger;
    return true;
}

bool directory_start(struct directory *directory, struct error *error)
{
    *directory = (struct directory){.hash_shift = FIRST_HASH_SHIFT};
    return make_slots(directory, error);
}

void directory_free(struct directory *directory)
{
    free(directory->slots);
}

uint32_t directory_enter(struct directory *directory, uint64_t number, struct error *error)
{
    const uint32_t known = probe(directory, number)->id;
    if (known != NO_PAGE)
        return known;

    if (directory->pages == MAX_FOOTPRINT_PAGES) {
        error_set(error, ERROR_INPUT, "the footprint is over the limit of %s pages",
                  format_count(MAX_FOOTPRINT_PAGES).text);
        return NO_PAGE;
    }
    if (directory->pages == slot_count(directory) / 2 && !grow(directory, error))
        return NO_PAGE;
    *probe(directory, number) = (struct directory_slot){number, directory->pages};
    return directory->pages++;
}
