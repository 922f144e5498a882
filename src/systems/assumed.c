#include "systems/assumed.h"

#include <stdio.h>
#include <string.h>

#include "base/alloc.h"

void assume(struct assumed *assumed, const char *clause)
{
    const size_t used = strlen(assumed->text);
    snprintf(assumed->text + used, sizeof assumed->text - used, "%s%s", used ? "; " : "", clause);
}

bool is_above_caches(const struct trace_header *header)
{
    static const char *const formats[] = {"champsim", "din", "lackey", "pin"};
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (strcmp(header->origin, formats[i]) == 0)
            return strcmp(header->cache, UNFILTERED) == 0;
    return false;
}

void assume_cache_misses(struct assumed *assumed, const struct trace_header *header,
                         bool has_widened)
{
    if (is_above_caches(header))
        assume(assumed, "no cache, so every access reaches memory (see --filter)");
    if (has_widened)
        assume(assumed, "a reference moves the whole 64 B lines that it touches");
}
