#include "live/emulate/equations.h"

#include <math.h>

/* Eq. 3: a miss takes W times as long as a hit, and so causes W times as much of the stall. */
static double stalls_of_misses(const double *counts, double miss_weight)
{
    const double weighted = miss_weight * counts[ROLE_MISSES];
    return weighted > 0 ? counts[ROLE_L2_STALLS] * weighted / (counts[ROLE_HITS] + weighted) : 0;
}

/* Eq. 2. Stall cycles have the overlap of misses in them already, so they take no `mlp`. */
static double stalling_misses(const struct equations *equations, const double *counts)
{
    if (equations->basis == ROLE_MISSES)
        return counts[ROLE_MISSES] / equations->emulated.direct.mlp;
    const double cycles = equations->basis == ROLE_STALLS
                              ? counts[ROLE_STALLS]
                              : stalls_of_misses(counts, equations->miss_weight);
    return cycles / (equations->emulated.device.dram_latency * equations->clock_rate);
}

/* Eq. 9, divided by the thread's misses. Eqs. 6 to 8 split the stalls in this same ratio. */
static double write_back_share(const struct equations *equations, const double *counts)
{
    return counts[ROLE_ALL_MISSES] > 0 ? fmin(1, counts[ROLE_WRITE_BACKS] / counts[ROLE_ALL_MISSES])
                                       : equations->share;
}

/* Eq. 5. It is linear, so the price of one whole miss of each kind serves for fractions too. */
static double delay_of(const struct emulated *emulated, double write_back, double read_only)
{
    const struct stalls one_write_back = {.write_back = 1, .write_back_blocks = 1};
    const struct stalls one_read_only = {.read_only = 1, .read_only_blocks = 1};
    const struct latencies latencies = latencies_of_line(emulated, USUAL_LINE_BITS);
    return write_back * stalls_added(&one_write_back, &latencies) +
           read_only * stalls_added(&one_read_only, &latencies);
}

struct epoch_cost cost_of_epoch(const struct equations *equations, const double counts[EPOCH_ROLES])
{
    const double stalling = stalling_misses(equations, counts);
    const double write_back = stalling * write_back_share(equations, counts);
    return (struct epoch_cost){
        .stalling_misses = stalling,
        .write_back_misses = write_back,
        .delay = delay_of(&equations->emulated, write_back, stalling - write_back),
    };
}
