/*
 * What misses cost, after Koshiba, Hirofuchi, Takano and Namiki, "A Software-based NVM Emulator
 * Supporting Read/Write Asymmetric Latencies".
 *
 * A miss that evicts a dirty line starts the read and the write together, and the core waits for
 * both. On DRAM they end together, so every miss costs the same. On PCM the write ends much later.
 */
#ifndef SYSTEMS_DIRECT_STALLS_H
#define SYSTEMS_DIRECT_STALLS_H

#include "device/device.h"

/* The misses that stall the core, and the device blocks that it waits for. */
struct stalls {
    uint64_t read_only;
    uint64_t read_only_blocks;
    uint64_t write_back;
    uint64_t write_back_blocks;
};

enum latency_model { MODEL_WRITE_BACK_AWARE, MODEL_SYMMETRIC };

/* In ns, for misses that do not overlap. */
struct latencies {
    double read_only; /* a block, as is the next */
    double write_back;
    double dram; /* a miss */
};

struct latencies latencies_of(const struct device *device, enum latency_model model);

double stalls_on_pcm(const struct stalls *stalls, const struct latencies *latencies);
double stalls_on_dram(const struct stalls *stalls, const struct latencies *latencies);

/* The paper's Eq. 5, or Eq. 1 with symmetric latencies. Negative on a device that beats DRAM. */
double stalls_added(const struct stalls *stalls, const struct latencies *latencies);

/* NVM Streaker's Eq. 4. `weight` is the part of the program that the cost of memory applies to. */
static inline double weighted_slowdown(double amac, double weight)
{
    return amac * weight + (1 - weight);
}

struct stalls stalls_between(const struct stalls *earlier, const struct stalls *later);

#endif
