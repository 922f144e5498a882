#include "systems/direct/options.h"

#include <stdlib.h>
#include <string.h>

#include "trace/origin.h"

#define MEMBER(member, kind) \
    .name = #member, .type = (kind), .offset = offsetof(struct direct_options, member)

const struct setting direct_settings[] = {
    {MEMBER(model, SETTING_CHOICE), .choices = "write-back-aware|symmetric",
     .initial = "write-back-aware", .help = "symmetric gives every miss the write latency"},
    {MEMBER(prefetch, SETTING_CHOICE), .choices = "none|stream", .initial = "none",
     .help = "a miss that was prefetched does not stall"},
    {MEMBER(mlp, SETTING_REAL), .initial = "1", .min = 1, .max = 1024,
     .help = "how many stalling misses overlap, on average"},
    {MEMBER(writes, SETTING_CHOICE), .choices = "auto|stores|write-backs", .initial = "auto",
     .help = "what a foreign trace's writes are; auto goes by its format"},
    {0},
};

/* A header's caches end with their line size. */
static unsigned line_bits_of(const struct trace_header *header)
{
    const char *comma = strrchr(header->cache, ',');
    const unsigned long line = comma ? strtoul(comma + 1, NULL, 10) : 0;
    return line > 0 && line <= RECORD_MAX_SIZE ? (unsigned)__builtin_ctzl(line) : USUAL_LINE_BITS;
}

struct miss_rules miss_rules_of(const struct direct_options *options, const struct device *device,
                                const struct trace_header *header)
{
    return (struct miss_rules){
        .line_bits = line_bits_of(header),
        .block_bits = (unsigned)__builtin_ctzll(device->block),
        .prefetches = options->prefetch == PREFETCH_STREAM,
        .writes_are_stores = options->writes == WRITES_AUTO ? !origin_has_write_backs(header)
                                                            : options->writes == WRITES_STORES,
    };
}
