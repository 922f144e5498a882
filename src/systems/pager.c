#include "systems/pager.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/units.h"

const struct setting geometry_settings[] = {
    {.name = "page",
     .type = SETTING_SIZE,
     .offset = offsetof(struct geometry, page),
     .initial = "4KB",
     .min = 1,
     .max = 1 << 30,
     .power_of_two = true,
     .help = "the size of a page"},
    {.name = "subpage",
     .type = SETTING_SIZE,
     .offset = offsetof(struct geometry, subpage),
     .initial = "512B",
     .min = 1,
     .max = 1 << 30,
     .power_of_two = true,
     .help = "what one dirty bit covers; a page has 1 to 64"},
    {0},
};

bool geometry_check(const struct geometry *geometry, struct error *error)
{
    const struct formatted page = format_size((double)geometry->page);
    const struct formatted subpage = format_size((double)geometry->subpage);
    if (geometry->subpage > geometry->page)
        return FAIL_USAGE(error, "a subpage of %s is larger than a page of %s", subpage.text,
                          page.text);
    if (geometry_subpages(geometry) > MAX_SUBPAGES)
        return FAIL_USAGE(
            error, "a page of %s has at most %d sub-pages, so subpage must be %s or more, not %s",
            page.text, MAX_SUBPAGES, format_size((double)geometry->page / MAX_SUBPAGES).text,
            subpage.text);
    return true;
}

static bool touches_reserve(struct touches *touches, size_t count, struct error *error)
{
    count += TOUCH_LOOKAHEAD;
    size_t page_capacity = touches->capacity;
    return reserve(&touches->page, &page_capacity, count, sizeof *touches->page, error) &&
           reserve(&touches->dirty, &touches->capacity, count, sizeof *touches->dirty, error);
}

void touches_free(struct touches *touches)
{
    free(touches->page);
    free(touches->dirty);
    free(touches->next_use);
}

bool pager_start(struct pager *pager, const struct geometry *geometry, struct error *error)
{
    *pager = (struct pager){.geometry = *geometry};
    return directory_start(&pager->directory, error);
}

/* Bits `first` to `last`, both included. */
static uint64_t bit_range(uint64_t first, uint64_t last)
{
    return (UINT64_C(2) << last) - (UINT64_C(1) << first);
}

/* Any record, with every page that it overlaps. */
static bool map_slowly(struct pager *pager, const struct record *record, struct touches *touches,
                       struct error *error)
{
    const uint64_t page = pager->geometry.page;
    const int page_shift = __builtin_ctzll(page);
    const int subpage_shift = __builtin_ctzll(pager->geometry.subpage);
    const uint64_t end = record->address + (record->size - 1);
    for (uint64_t first = record->address;; first = (first | (page - 1)) + 1) {
        const uint64_t last = end < (first | (page - 1)) ? end : first | (page - 1);
        const uint32_t id = directory_id(&pager->directory, first >> page_shift, error);
        if (id == NO_PAGE || !touches_reserve(touches, touches->count + 1, error))
            return false;
        if (pager->footprint <= id)
            pager->footprint = id + 1;
        touches->page[touches->count] = id;
        touches->dirty[touches->count++] = record_is_write(record)
                                               ? bit_range((first & (page - 1)) >> subpage_shift,
                                                           (last & (page - 1)) >> subpage_shift)
                                               : 0;
        if (last == end)
            return true;
    }
}

/*
 * Maps records for as long as each lies in one sub-page of a page that the look-aside has, as
 * nearly all do. Returns how many.
 */
static inline ALWAYS_INLINE size_t map_quickly(const struct pager *pager,
                                               const struct record *records, size_t count,
                                               struct touches *touches, struct geometry geometry,
                                               bool read_only)
{
    const int page_shift = __builtin_ctzll(geometry.page);
    const int subpage_shift = __builtin_ctzll(geometry.subpage);
    const uint64_t *const look_aside = pager->directory.look_aside;
    const uint64_t mask = pager->directory.mask;
    uint32_t *const pages = touches->page + touches->count;
    uint64_t *const dirty = touches->dirty + touches->count;
    size_t i = 0;
    for (; i < count; i++) {
        const uint64_t address = records[i].address;
        const uint32_t id = directory_glance(look_aside, mask, address >> page_shift);
        if (id == NO_PAGE ||
            (address & (geometry.subpage - 1)) + records[i].size > geometry.subpage)
            break;
        pages[i] = id;
        dirty[i] = read_only ? 0
                             : (uint64_t)record_is_write(&records[i])
                                   << ((address & (geometry.page - 1)) >> subpage_shift);
    }
    touches->count += i;
    return i;
}

bool pager_map(struct pager *pager, const struct record *records, size_t count,
               struct touches *touches, struct error *error)
{
    const struct geometry usual = {4096, 512};
    const bool is_usual =
        pager->geometry.page == usual.page && pager->geometry.subpage == usual.subpage;
    for (size_t i = 0; i < count;) {
        if (!touches_reserve(touches, touches->count + count - i, error))
            return false;
        if (is_usual && touches->read_only)
            i += map_quickly(pager, records + i, count - i, touches, usual, true);
        else if (is_usual)
            i += map_quickly(pager, records + i, count - i, touches, usual, false);
        else
            i += map_quickly(pager, records + i, count - i, touches, pager->geometry, false);
        if (i < count && !map_slowly(pager, &records[i++], touches, error))
            return false;
    }
    touches->footprint = pager->footprint;
    return true;
}

void pager_rewind(struct pager *pager)
{
    /* An emptied look-aside sends each page's first touch the slow way, where it is counted. */
    memset(pager->directory.look_aside, 0,
           (pager->directory.mask + 1) * sizeof *pager->directory.look_aside);
    pager->footprint = 0;
}

void pager_free(struct pager *pager)
{
    directory_free(&pager->directory);
}
