/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "filter.h"

#include "core.h"
#include "stream.h"

/* No program's address is within a line of this. */
#define NO_LINE (UINT64_C(1) << 63)

#define ALWAYS_INLINE __attribute__((always_inline)) static inline

struct recent_lines filter_recent[CACHE_STORE + 1];
struct cache filter_cache;

void filter_reset(const struct cache_config *config)
{
    static uint64_t *slots;
    if (!slots)
        slots = VG_(malloc)("pcmtrace.slots", cache_slot_count(config) * sizeof *slots);
    cache_init(&filter_cache, config, slots);

    for (enum cache_request request = CACHE_FETCH; request <= CACHE_STORE; request++) {
        struct recent_lines *recent = &filter_recent[request];
        recent->index_mask =
            cache_first_level(&filter_cache, request)->set_mask & (FILTER_MAX_ENTRIES - 1);
        for (size_t i = 0; i < FILTER_MAX_ENTRIES; i++)
            recent->lines[i] = NO_LINE;
    }
}

/* Notes that `line` has become the most recent of its set. */
static inline void remember(enum cache_request request, uint64_t line, bool dirty)
{
    const uint64_t index = (line >> filter_cache.line_bits) & filter_recent[request].index_mask;
    if (request == CACHE_FETCH) {
        filter_recent[CACHE_FETCH].lines[index] = line;
    } else {
        filter_recent[CACHE_LOAD].lines[index] = line;
        filter_recent[CACHE_STORE].lines[index] = dirty ? line : NO_LINE;
    }
}

/* Kept apart, so that a hit has no registers to save. */
__attribute__((noinline)) static void miss(enum cache_request request, uint64_t line,
                                           uint64_t victim, uint64_t ahead)
{
    const size_t count = cache_miss(&filter_cache, request, line, victim, stream_room());
    if (count > 0)
        stream_add(count, ahead);
}

ALWAYS_INLINE void access_line(enum cache_request request, uint64_t line, uint64_t ahead)
{
    const struct cache_level *level = cache_first_level(&filter_cache, request);
    uint64_t *set = cache_set(&filter_cache, level, line);
    const uint64_t victim = cache_touch(set, level->ways, line, request == CACHE_STORE);
    remember(request, line, set[0] & CACHE_DIRTY);
    if (victim != CACHE_HIT)
        miss(request, line, victim, ahead);
}

void filter_access(enum cache_request request, uint64_t address, uint64_t size, uint64_t ahead)
{
    for (uint64_t line = cache_line_of(&filter_cache, address); line < address + size;
         line += filter_cache.line_size)
        access_line(request, line, ahead);
}

ALWAYS_INLINE void access_from_site(enum cache_request request, uint64_t address, uint64_t site)
{
    const uint64_t size = site % FILTER_AHEAD;
    const uint64_t line = cache_line_of(&filter_cache, address);
    if (address + size <= line + filter_cache.line_size)
        access_line(request, line, site / FILTER_AHEAD);
    else
        filter_access(request, address, size, site / FILTER_AHEAD);
}

void filter_fetch(uint64_t line, uint64_t site)
{
    access_line(CACHE_FETCH, line, site / FILTER_AHEAD);
}

void filter_load(uint64_t address, uint64_t site)
{
    access_from_site(CACHE_LOAD, address, site);
}

void filter_store(uint64_t address, uint64_t site)
{
    access_from_site(CACHE_STORE, address, site);
}
