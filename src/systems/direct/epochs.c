#include "systems/direct/epochs.h"

void epochs_end_one(struct epochs *epochs, const struct stalls *totals)
{
    epochs->totals[epochs->ended++] = *totals;
    if (epochs->ended < MAX_EPOCHS)
        return;
    epochs->width_bits++;
    epochs->ended /= 2;
    for (size_t i = 0; i < epochs->ended; i++)
        epochs->totals[i] = epochs->totals[2 * i + 1];
}

struct stalls epochs_at(const struct epochs *epochs, uint64_t index, const struct stalls *totals)
{
    const struct stalls *end = index < epochs->ended ? &epochs->totals[index] : totals;
    return index > 0 ? stalls_between(&epochs->totals[index - 1], end) : *end;
}
