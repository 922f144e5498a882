#include "feed/positions.h"

#include "base/alloc.h"
#include "trace/event.h"

/* Each touch is `step` references after the one before. */
static bool place_from(struct touches *touches, size_t first, uint64_t position, uint64_t step,
                       struct error *error)
{
    if (touches->count > touches->position_capacity &&
        !reserve(&touches->position, &touches->position_capacity, touches->count,
                 sizeof *touches->position, error))
        return false;
    uint64_t *const positions = touches->position;
    for (size_t i = first, end = touches->count; i < end; i++, position += step)
        positions[i] = position;
    return true;
}

bool positions_add(struct touches *touches, const struct geometry *geometry,
                   const struct record *records, size_t count, uint64_t before, struct error *error)
{
    /* Nearly always, each record makes one touch. If not, they are taken again, one at a time. */
    const size_t start = touches->count;
    if (!touches_add(touches, geometry, records, count, error))
        return false;
    if (touches->count == start + count)
        return place_from(touches, start, before + 1, 1, error);
    touches->count = start;
    for (size_t i = 0; i < count; i++) {
        const size_t first = touches->count;
        if (!touches_add(touches, geometry, &records[i], 1, error) ||
            !place_from(touches, first, before + i + 1, 0, error))
            return false;
    }
    return true;
}

/* An event goes with the reference after it, as it does at the end of a warm-up. */
bool positions_add_in_space(struct address_space *space, const struct record *records, size_t count,
                            uint64_t before, struct touches *touches, struct error *error)
{
    for (size_t i = 0; i < count; i++) {
        const size_t first = touches->count;
        if (!address_space_add(space, &records[i], 1, touches, error) ||
            !place_from(touches, first, before + 1, 0, error))
            return false;
        before += !record_is_event(&records[i]);
    }
    return true;
}
