#include "systems/swap/writes.h"

#include <stdlib.h>

#include "base/alloc.h"

static uint64_t blocks_touched(const struct write_rule *rule, uint64_t written)
{
    if (rule->block <= rule->geometry.subpage)
        return (uint64_t)__builtin_popcountll(written) * (rule->geometry.subpage / rule->block);
    if (rule->block >= rule->geometry.page)
        return 1;

    const uint64_t subpages_a_block = rule->block / rule->geometry.subpage;
    uint64_t blocks = 0;
    for (; written; written >>= subpages_a_block)
        blocks += (written & ((UINT64_C(1) << subpages_a_block) - 1)) != 0;
    return blocks;
}

bool writes_add(struct writes *writes, uint32_t page, uint64_t dirty, struct error *error)
{
    const size_t subpages = geometry_subpages(&writes->rule.geometry);
    if (!reserve(&writes->wear, &writes->wear_capacity, (page + 1) * subpages, sizeof *writes->wear,
                 error))
        return false;

    uint64_t written = writes->rule.whole_page ? UINT64_MAX >> (64 - subpages) : dirty;
    writes->blocks += blocks_touched(&writes->rule, written);
    for (uint64_t *wear = &writes->wear[page * subpages]; written; written &= written - 1) {
        wear[__builtin_ctzll(written)]++;
        writes->subpages++;
    }
    return true;
}

uint64_t writes_max_wear(const struct writes *writes)
{
    uint64_t most = 0;
    for (size_t i = 0; i < writes->wear_capacity; i++)
        if (writes->wear[i] > most)
            most = writes->wear[i];
    return most;
}

void writes_free(struct writes *writes)
{
    free(writes->wear);
}
