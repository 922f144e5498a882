/*
 * A stream prefetcher. Two misses in a row to neighbouring lines of a page start a stream, up or
 * down, and each further miss that continues it has been prefetched. As in hardware, which sees
 * physical addresses, a stream ends with its page.
 */
#ifndef SYSTEMS_DIRECT_STREAMS_H
#define SYSTEMS_DIRECT_STREAMS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { STREAM_PAGE_BITS = 12, STREAM_SETS = 8, STREAM_WAYS = 4 };

struct stream {
    uint64_t tag; /* the page's number plus 1, or 0 when unused */
    int32_t line; /* of the last miss, within the page */
    int32_t step; /* to it from the miss before; 0 after the first */
};

/* Starts zeroed. Each set runs from its most recent page to its least. */
struct streams {
    struct stream sets[STREAM_SETS][STREAM_WAYS];
};

/* Makes `now` the most recent of its set. Returns its page's last entry, or else the victim. */
static inline struct stream streams_promote(struct stream *set, struct stream now)
{
    struct stream carried = now;
    for (size_t way = 0; way < STREAM_WAYS; way++) {
        const struct stream found = set[way];
        set[way] = carried;
        carried = found;
        if (found.tag == now.tag)
            break;
    }
    return carried;
}

/* Learns from a miss, and tells whether its line was prefetched. */
static inline bool streams_foresaw(struct streams *streams, uint64_t address, unsigned line_bits)
{
    const uint64_t page = address >> STREAM_PAGE_BITS;
    const struct stream now = {
        .tag = page + 1,
        .line = (int32_t)((address - (page << STREAM_PAGE_BITS)) >> line_bits),
    };
    struct stream *set = streams->sets[page % STREAM_SETS];
    const struct stream last = streams_promote(set, now);
    const int32_t step = last.tag == now.tag ? now.line - last.line : 0;
    set[0].step = step;
    return step == last.step && (step == 1 || step == -1);
}

#endif
