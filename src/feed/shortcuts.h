/*
 * Nearly every access is to a page that has been written before, or reads one that has not and so
 * touches nothing. An address space leaves a shortcut for each such page, as a kernel fills a TLB.
 * An access that has one takes a single load and no unpredictable branch.
 */
#ifndef FEED_SHORTCUTS_H
#define FEED_SHORTCUTS_H

#include "feed/pager.h"
#include "trace/event.h"

enum { FLAG_VALUES = 16 };

/* What a record's kind and flags imply, worked out once so that no branch depends on them. */
struct record_traits {
    uint32_t least_entry; /* that it may take */
    bool stores;
    uint8_t touch; /* an enum touch_kind */
};

/* Starts zeroed. */
struct shortcuts {
    uint64_t *entries; /* by the low bits of the page's number, as in base/page_ids.h */
    uint64_t mask;
    struct record_traits traits[RECORD_EVENT + 1][FLAG_VALUES];
};

/*
 * Accesses to the page `number` will touch `page`. With NO_PAGE, reads will touch nothing. The
 * table starts afresh if it has fewer than `size` entries, which is a power of two.
 */
bool shortcuts_set(struct shortcuts *shortcuts, uint64_t number, uint32_t page, uint64_t size,
                   struct error *error);

void shortcuts_forget(const struct shortcuts *shortcuts, uint64_t number);

/* Takes records for as long as each has a shortcut, and returns how many. There must be room. */
size_t shortcuts_take(const struct shortcuts *shortcuts, const struct geometry *geometry,
                      const struct record *records, size_t count, struct touches *touches);

void shortcuts_free(struct shortcuts *shortcuts);

#endif
