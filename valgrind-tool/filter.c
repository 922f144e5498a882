/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "filter.h"

#include "core.h"
#include "stream.h"

/* No program's address is within a line of this. */
#define NO_LINE (UINT64_C(1) << 63)

struct recent_lines filter_recent[CACHE_STORE + 1];
struct cache filter_cache;

static inline const struct cache_level *first_level(enum cache_request request)
{
    return &filter_cache.first[request == CACHE_FETCH ? CACHE_I1 : CACHE_D1];
}

void filter_reset(const struct cache_config *config)
{
    static uint64_t *slots;
    if (!slots)
        slots = VG_(malloc)("pcmtrace.slots", cache_slot_count(config) * sizeof *slots);
    cache_init(&filter_cache, config, slots);

    for (enum cache_request request = CACHE_FETCH; request <= CACHE_STORE; request++) {
        struct recent_lines *recent = &filter_recent[request];
        recent->index_mask = first_level(request)->set_mask & (FILTER_MAX_ENTRIES - 1);
        for (size_t i = 0; i < FILTER_MAX_ENTRIES; i++)
            recent->lines[i] = NO_LINE;
    }
}

/* Notes that `line` has become the most recent of `set`. */
static inline void remember(enum cache_request request, uint64_t line, const uint64_t *set)
{
    const uint64_t index = (line >> filter_cache.line_bits) & filter_recent[request].index_mask;
    if (request == CACHE_FETCH) {
        filter_recent[CACHE_FETCH].lines[index] = line;
    } else {
        filter_recent[CACHE_LOAD].lines[index] = line;
        filter_recent[CACHE_STORE].lines[index] = (set[0] & CACHE_DIRTY) ? line : NO_LINE;
    }
}

void filter_access(enum cache_request request, uint64_t address, uint64_t size, uint64_t ahead)
{
    for (uint64_t line = cache_line_of(&filter_cache, address); line < address + size;
         line += filter_cache.line_size) {
        struct record records[CACHE_MAX_RECORDS];
        const size_t count = cache_access(&filter_cache, request, line, records);
        remember(request, line, cache_set(&filter_cache, first_level(request), line));
        if (count > 0)
            stream_add(records, count, ahead);
    }
}

/* Most calls are still first-level hits within one line, so those take no further call. */
static inline void access_from_site(enum cache_request request, uint64_t address, uint64_t site)
{
    const struct cache_level *level = first_level(request);
    const uint64_t size = site % FILTER_AHEAD;
    const uint64_t line = cache_line_of(&filter_cache, address);
    uint64_t *set = cache_set(&filter_cache, level, line);
    if (address + size <= line + filter_cache.line_size &&
        cache_hit(set, level->ways, line, request == CACHE_STORE ? CACHE_DIRTY : 0))
        remember(request, line, set);
    else
        filter_access(request, address, size, site / FILTER_AHEAD);
}

void filter_fetch(uint64_t address, uint64_t site)
{
    access_from_site(CACHE_FETCH, address, site);
}

void filter_load(uint64_t address, uint64_t site)
{
    access_from_site(CACHE_LOAD, address, site);
}

void filter_store(uint64_t address, uint64_t site)
{
    access_from_site(CACHE_STORE, address, site);
}
