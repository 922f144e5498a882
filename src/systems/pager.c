#include "systems/pager.h"

#include <stdlib.h>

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
    pager->geometry = *geometry;
    return directory_start(&pager->directory, error);
}

/* Bits `first` to `last`, both included. */
static uint64_t bit_range(uint64_t first, uint64_t last)
{
    return (UINT64_C(2) << last) - (UINT64_C(1) << first);
}

bool pager_map(struct pager *pager, const struct record *records, size_t count,
               struct touches *touches, struct error *error)
{
    const uint64_t in_page = pager->geometry.page - 1;
    const int page_shift = __builtin_ctzll(pager->geometry.page);
    const int subpage_shift = __builtin_ctzll(pager->geometry.subpage);
    if (!touches_reserve(touches, count, error))
        return false;

    size_t made = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t if_written = record_is_write(&records[i]) ? UINT64_MAX : 0;
        const uint64_t end = records[i].address + (records[i].size - 1);
        for (uint64_t first = records[i].address;; first = (first | in_page) + 1) {
            const uint64_t last = end < (first | in_page) ? end : first | in_page;
            const uint32_t page = directory_id(&pager->directory, first >> page_shift, error);
            if (page == NO_PAGE)
                return false;
            touches->page[made] = page;
            touches->dirty[made++] = if_written & bit_range((first & in_page) >> subpage_shift,
                                                            (last & in_page) >> subpage_shift);
            if (last == end)
                break;
            if (!touches_reserve(touches, made + count - i, error))
                return false;
        }
    }
    touches->count = made;
    touches->footprint = pager->directory.pages;
    return true;
}

void pager_free(struct pager *pager)
{
    directory_free(&pager->directory);
}
