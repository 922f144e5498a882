#include "systems/far/events.h"

#include <stdbool.h>

static bool is_before(const struct far_event *a, const struct far_event *b)
{
    return a->time != b->time ? a->time < b->time : a->order < b->order;
}

void far_events_add(struct far_events *events, struct far_event event)
{
    struct far_event *items = events->items;
    event.order = events->scheduled++;
    size_t hole = events->count++;
    for (; hole > 0 && is_before(&event, &items[(hole - 1) / 2]); hole = (hole - 1) / 2)
        items[hole] = items[(hole - 1) / 2];
    items[hole] = event;
}

struct far_event far_events_take(struct far_events *events)
{
    struct far_event *items = events->items;
    const struct far_event first = items[0];
    const struct far_event *last = &items[--events->count];
    size_t hole = 0;
    for (size_t child = 1; child < events->count; child = 2 * hole + 1) {
        child += child + 1 < events->count && is_before(&items[child + 1], &items[child]);
        if (!is_before(&items[child], last))
            break;
        items[hole] = items[child];
        hole = child;
    }
    items[hole] = *last;
    return first;
}
