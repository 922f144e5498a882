/* A policy is a function that returns its victim's frame, and a line in the table at the end. */
#include "model.h"

#include <string.h>

static void advance(struct swap *swap)
{
    swap->hand = (swap->hand + 1) % swap->frame_count;
}

static void sweep(struct swap *swap)
{
    while (swap->frames[swap->hand].referenced) {
        swap->frames[swap->hand].referenced = false;
        swap->frames[swap->hand].cleared_at = ++swap->time;
        advance(swap);
    }
}

/* The frame that no other goes before. */
static size_t first_by(const struct swap *swap,
                       bool (*goes_before)(const struct frame *, const struct frame *))
{
    size_t first = 0;
    for (size_t i = 1; i < swap->frame_count; i++)
        if (goes_before(&swap->frames[i], &swap->frames[first]))
            first = i;
    return first;
}

static size_t plain_clock(struct swap *swap)
{
    sweep(swap);
    size_t victim = swap->hand;
    advance(swap);
    return victim;
}

static bool min_dirty_order(const struct frame *a, const struct frame *b)
{
    if (dirty_count(a) != dirty_count(b))
        return dirty_count(a) < dirty_count(b);
    return a->dirty_since_at < b->dirty_since_at;
}

static size_t min_dirty(struct swap *swap)
{
    return first_by(swap, min_dirty_order);
}

static bool ldf_order(const struct frame *a, const struct frame *b)
{
    if (a->referenced != b->referenced)
        return b->referenced;
    if (dirty_count(a) != dirty_count(b))
        return dirty_count(a) < dirty_count(b);
    return a->cleared_at < b->cleared_at;
}

static size_t ldf_clock(struct swap *swap)
{
    sweep(swap);
    size_t victim = first_by(swap, ldf_order);
    if (victim == swap->hand)
        advance(swap);
    return victim;
}

static size_t ldf_clock_advancing(struct swap *swap)
{
    sweep(swap);
    advance(swap);
    return first_by(swap, ldf_order);
}

void set_policy(struct swap *swap, const char *name)
{
    static const struct {
        const char *name;
        size_t (*choose_victim)(struct swap *swap);
    } policies[] = {
        {"clock", plain_clock},
        {"min-dirty", min_dirty},
        {"ldf-clock", ldf_clock},
        {"ldf-clock:hand=advance", ldf_clock_advancing},
    };
    for (size_t i = 0; i < sizeof policies / sizeof policies[0]; i++)
        if (strcmp(name, policies[i].name) == 0)
            swap->choose_victim = policies[i].choose_victim;
    if (!swap->choose_victim)
        die("unknown policy", name);
}
