/* A row of the paper's Table II: how often each line of a buffered page has been hit. */
#ifndef SYSTEMS_MDIS_HEAT_H
#define SYSTEMS_MDIS_HEAT_H

#include "systems/mdis/pages.h"

/* Zeroed, it has seen no hit. */
struct heat {
    uint64_t touched; /* the lines whose count is not 0 */
    unsigned sum;
    uint8_t hits[PAGE_LINES];
};

static inline void heat_add(struct heat *heat, unsigned line)
{
    if (heat->hits[line] == UINT8_MAX)
        return;
    heat->hits[line]++;
    heat->sum++;
    heat->touched |= line_bit(line);
}

/* The mean count, rounded down. */
static inline unsigned heat_threshold(const struct heat *heat)
{
    return heat->sum / PAGE_LINES;
}

/* The lines whose count is above the threshold. */
static inline uint64_t heat_hot_lines(const struct heat *heat)
{
    const unsigned threshold = heat_threshold(heat);
    if (threshold == 0)
        return heat->touched;
    uint64_t hot = 0;
    for (unsigned line = 0; line < PAGE_LINES; line++)
        hot |= (uint64_t)(heat->hits[line] > threshold) << line;
    return hot;
}

#endif
