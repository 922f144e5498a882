#include "feed/shortcuts.h"

#include <stdlib.h>

#include "base/alloc.h"

/* The low bits of an entry. Its other bits are those of the page's number. */
enum { ENTRY_EMPTY, ENTRY_UNWRITTEN, ENTRY_FIRST_PAGE };

_Static_assert((int)EVENT_TYPES <= FLAG_VALUES, "the traits have a column for each type of event");

static struct record_traits traits_of(struct record record)
{
    const bool stores = record_is_store(&record);
    const uint32_t least_entry = stores ? ENTRY_FIRST_PAGE : ENTRY_UNWRITTEN;
    return (struct record_traits){
        .least_entry = record_is_access(&record) ? least_entry : UINT32_MAX,
        .stores = stores,
        .touch = record.kind == RECORD_WRITE_BACK ? TOUCH_WRITE_BACK : TOUCH_USE,
    };
}

static void list_traits(struct shortcuts *shortcuts)
{
    for (size_t kind = 0; kind <= RECORD_EVENT; kind++)
        for (size_t flags = 0; flags < FLAG_VALUES; flags++)
            shortcuts->traits[kind][flags] =
                traits_of((struct record){.kind = (uint8_t)kind, .flags = (uint8_t)flags});
}

bool shortcuts_set(struct shortcuts *shortcuts, uint64_t number, uint32_t page, uint64_t size,
                   struct error *error)
{
    if (shortcuts->mask + 1 < size) {
        free(shortcuts->entries);
        shortcuts->entries = allocate_table(size, sizeof *shortcuts->entries, error);
        if (!shortcuts->entries)
            return false;
        shortcuts->mask = size - 1;
        list_traits(shortcuts);
    }
    const uint64_t value = page == NO_PAGE ? ENTRY_UNWRITTEN : ENTRY_FIRST_PAGE + (uint64_t)page;
    shortcuts->entries[number & shortcuts->mask] =
        value <= shortcuts->mask ? (number & ~shortcuts->mask) | value : ENTRY_EMPTY;
    return true;
}

void shortcuts_forget(const struct shortcuts *shortcuts, uint64_t number)
{
    if (shortcuts->entries)
        shortcuts->entries[number & shortcuts->mask] = ENTRY_EMPTY;
}

static inline ALWAYS_INLINE size_t take(const struct shortcuts *shortcuts, struct geometry geometry,
                                        const struct record *records, size_t count,
                                        struct touches *touches)
{
    const int page_shift = __builtin_ctzll(geometry.page);
    const int subpage_shift = __builtin_ctzll(geometry.subpage);
    const uint64_t *const entries = shortcuts->entries;
    const uint64_t mask = shortcuts->mask;
    const struct touches to = *touches;
    size_t i = 0, next = to.count;
    for (; i < count; i++) {
        if (i + TOUCH_LOOKAHEAD < count)
            __builtin_prefetch(&entries[records[i + TOUCH_LOOKAHEAD].address >> page_shift & mask]);
        const uint64_t address = records[i].address, number = address >> page_shift;
        const struct record_traits traits = shortcuts->traits[records[i].kind][records[i].flags];
        const uint64_t value = entries[number & mask] ^ (number & ~mask);
        if (value > mask || value < traits.least_entry ||
            (address & (geometry.subpage - 1)) + records[i].size > geometry.subpage)
            break;
        /* A touch is written for an unwritten page too, and then overwritten. */
        to.number[next] = number;
        to.page[next] = (uint32_t)value - ENTRY_FIRST_PAGE;
        to.dirty[next] = (uint64_t)traits.stores
                         << ((address & (geometry.page - 1)) >> subpage_shift);
        to.kind[next] = traits.touch;
        next += value != ENTRY_UNWRITTEN;
    }
    touches->count = next;
    return i;
}

size_t shortcuts_take(const struct shortcuts *shortcuts, const struct geometry *geometry,
                      const struct record *records, size_t count, struct touches *touches)
{
    if (!shortcuts->entries || touches->whole_pages)
        return 0;
    return geometry_is_usual(geometry) ? take(shortcuts, USUAL_GEOMETRY, records, count, touches)
                                       : take(shortcuts, *geometry, records, count, touches);
}

void shortcuts_free(struct shortcuts *shortcuts)
{
    free(shortcuts->entries);
}
