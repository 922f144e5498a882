#include "trace/cache.h"

static size_t lines_in(const struct cache_geometry *geometry)
{
    return geometry->size ? (size_t)(geometry->size / geometry->line_size) : 0;
}

size_t cache_slot_count(const struct cache_config *config)
{
    size_t count = 0;
    for (size_t id = 0; id < CACHE_LEVELS; id++)
        count += lines_in(&config->levels[id]);
    return count;
}

void cache_init(struct cache *cache, const struct cache_config *config, uint64_t *slots)
{
    *cache = (struct cache){.line_size = (uint32_t)config->levels[CACHE_LL].line_size};
    while (UINT32_C(1) << cache->line_bits < cache->line_size)
        cache->line_bits++;

    for (size_t id = 0; id < CACHE_LEVELS; id++) {
        const size_t lines = lines_in(&config->levels[id]);
        if (lines == 0)
            continue;
        struct cache_level *level =
            id <= CACHE_D1 ? &cache->first[id] : &cache->lower[cache->lower_count++];
        level->slots = slots;
        level->ways = (size_t)config->levels[id].ways;
        level->set_mask = lines / level->ways - 1;
        for (size_t i = 0; i < lines; i++)
            *slots++ = 0;
    }
}

/* Puts `slot` at the front of a set, and returns the one that falls off its end. */
static uint64_t push_front(uint64_t *set, size_t ways, uint64_t slot)
{
    for (size_t way = 0; way < ways; way++) {
        const uint64_t next = set[way];
        set[way] = slot;
        slot = next;
    }
    return slot;
}

/* Dirties the first copy of `line` from lower[depth] down. False if there is none. */
static bool absorb(struct cache *cache, size_t depth, uint64_t line)
{
    for (; depth < cache->lower_count; depth++) {
        const struct cache_level *level = &cache->lower[depth];
        uint64_t *set = cache_set(cache, level, line);
        for (size_t way = 0; way < level->ways; way++) {
            if ((set[way] & ~CACHE_DIRTY) == (line | CACHE_VALID)) {
                set[way] |= CACHE_DIRTY;
                return true;
            }
        }
    }
    return false;
}

static struct record line_record(const struct cache *cache, uint64_t line, enum record_kind kind)
{
    return (struct record){.address = line, .size = cache->line_size, .kind = (uint8_t)kind};
}

size_t cache_access(struct cache *cache, enum cache_request request, uint64_t address,
                    struct record records[CACHE_MAX_RECORDS])
{
    const uint64_t line = cache_line_of(cache, address);
    const struct cache_level *level = &cache->first[request == CACHE_FETCH ? CACHE_I1 : CACHE_D1];
    uint64_t dirty = request == CACHE_STORE ? CACHE_DIRTY : 0;
    uint64_t written[CACHE_MAX_RECORDS - 1];
    size_t written_count = 0;
    size_t count = 0;

    for (size_t below = 0;; below++) {
        uint64_t *set = cache_set(cache, level, line);
        if (cache_hit(set, level->ways, line, dirty))
            break;
        const uint64_t victim = push_front(set, level->ways, line | CACHE_VALID | dirty);
        if ((victim & CACHE_DIRTY) && !absorb(cache, below, cache_line_of(cache, victim)))
            written[written_count++] = cache_line_of(cache, victim);
        if (below == cache->lower_count) {
            records[count++] =
                line_record(cache, line, request == CACHE_FETCH ? RECORD_FETCH : RECORD_READ);
            records[0].flags = (uint8_t)((request == CACHE_STORE ? RECORD_FOR_STORE : 0) |
                                         (written_count ? RECORD_EVICTS_DIRTY : 0));
            break;
        }
        level = &cache->lower[below];
        dirty = 0; /* the store lands in D1 alone */
    }
    for (size_t i = 0; i < written_count; i++)
        records[count++] = line_record(cache, written[i], RECORD_WRITE_BACK);
    return count;
}
