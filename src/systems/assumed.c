#include "systems/assumed.h"

#include <stdio.h>
#include <string.h>

#include "base/alloc.h"

void assume(struct assumed *assumed, const char *clause)
{
    const size_t used = strlen(assumed->text);
    snprintf(assumed->text + used, sizeof assumed->text - used, "%s%s", used ? "; " : "", clause);
}

void assume_no_cache(struct assumed *assumed, const struct trace_header *header)
{
    static const char *const of_every_access[] = {"champsim", "din", "lackey", "pin"};
    if (strcmp(header->cache, UNFILTERED) != 0)
        return;
    for (size_t i = 0; i < COUNT_OF(of_every_access); i++)
        if (strcmp(header->origin, of_every_access[i]) == 0)
            assume(assumed, "no cache, so every access reaches memory (see --filter)");
}
