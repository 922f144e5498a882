/* Stalls over the course of a trace of any length, in fixed space: the epoch doubles as it must. */
#ifndef SYSTEMS_DIRECT_EPOCHS_H
#define SYSTEMS_DIRECT_EPOCHS_H

#include "systems/direct/stalls.h"

enum { MAX_EPOCHS = 64 };

/* Starts zeroed. */
struct epochs {
    unsigned width_bits;
    uint64_t ended;                   /* below MAX_EPOCHS, which leaves room for the open one */
    struct stalls totals[MAX_EPOCHS]; /* as they stood when each ended */
};

void epochs_end_one(struct epochs *epochs, const struct stalls *totals);

/* Opens the epoch that holds the `nth` instruction or reference. The 0th goes with the first. */
static inline void epochs_reach(struct epochs *epochs, uint64_t nth, const struct stalls *totals)
{
    while ((nth - (nth > 0)) >> epochs->width_bits > epochs->ended)
        epochs_end_one(epochs, totals);
}

/* The stalls within an epoch, up to and including the open one. */
struct stalls epochs_at(const struct epochs *epochs, uint64_t index, const struct stalls *totals);

#endif
