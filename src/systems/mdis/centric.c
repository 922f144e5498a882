#include "systems/mdis/centric.h"

#include <stdlib.h>

#include "base/alloc.h"

#define VACANT UINT64_MAX
#define ONE_THRESHOLD (UINT64_C(1) << 56)

bool centric_start(struct centric *buffer, uint32_t capacity, struct error *error)
{
    *buffer = (struct centric){
        .slots = allocate(capacity, sizeof *buffer->slots, error),
        .capacity = capacity,
        .vacant = allocate(capacity, sizeof *buffer->vacant, error),
        .vacancies = capacity,
        .ranks = allocate(capacity, 2 * sizeof *buffer->ranks, error),
    };
    if (!buffer->slots || !buffer->vacant || !buffer->ranks)
        return false;
    for (uint32_t slot = 0; slot < capacity; slot++) {
        buffer->vacant[slot] = slot;
        buffer->ranks[slot] = buffer->ranks[capacity + slot] = VACANT;
    }
    return true;
}

void centric_free(struct centric *buffer)
{
    free(buffer->slots);
    free(buffer->vacant);
    free(buffer->ranks);
}

static void set_rank(struct centric *buffer, uint32_t slot, uint64_t rank)
{
    uint64_t *ranks = buffer->ranks;
    size_t entry = buffer->capacity + slot;
    for (; entry > 1; entry /= 2) {
        ranks[entry] = rank;
        rank = ranks[entry ^ 1] < rank ? ranks[entry ^ 1] : rank;
    }
    ranks[entry] = rank;
}

uint32_t centric_add(struct centric *buffer, uint32_t page)
{
    const uint32_t slot = buffer->vacant[--buffer->vacancies];
    if (buffer->slots[slot].heat.touched)
        buffer->slots[slot].heat = (struct heat){0};
    buffer->slots[slot].page = page;
    set_rank(buffer, slot, buffer->arrivals++);
    return slot;
}

void centric_remove(struct centric *buffer, uint32_t slot)
{
    buffer->vacant[buffer->vacancies++] = slot;
    set_rank(buffer, slot, VACANT);
}

void centric_hit(struct centric *buffer, uint32_t slot, unsigned line)
{
    struct heat *heat = &buffer->slots[slot].heat;
    const unsigned before = heat_threshold(heat);
    heat_add(heat, line);
    if (heat_threshold(heat) > before)
        set_rank(buffer, slot, buffer->ranks[buffer->capacity + slot] + ONE_THRESHOLD);
}

uint32_t centric_victim(const struct centric *buffer)
{
    const uint64_t *ranks = buffer->ranks;
    size_t entry = 1;
    while (entry < buffer->capacity)
        entry = 2 * entry + (ranks[2 * entry] != ranks[1]);
    return (uint32_t)(entry - buffer->capacity);
}
