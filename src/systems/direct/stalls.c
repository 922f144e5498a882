#include "systems/direct/stalls.h"

#include <math.h>

struct latencies latencies_of(const struct device *device, enum latency_model model)
{
    /* The write, on every device that the paper considers. */
    const double slower = fmax(device->read_latency, device->write_latency);
    return (struct latencies){
        .read_only = model == MODEL_SYMMETRIC ? slower : device->read_latency,
        .write_back = slower,
        .dram = device->dram_latency,
    };
}

double stalls_on_pcm(const struct stalls *stalls, const struct latencies *latencies)
{
    return (double)stalls->write_back_blocks * latencies->write_back +
           (double)stalls->read_only_blocks * latencies->read_only;
}

double stalls_on_dram(const struct stalls *stalls, const struct latencies *latencies)
{
    return (double)stalls->write_back * latencies->dram +
           (double)stalls->read_only * latencies->dram;
}

double stalls_added(const struct stalls *stalls, const struct latencies *latencies)
{
    return stalls_on_pcm(stalls, latencies) - stalls_on_dram(stalls, latencies);
}

struct stalls stalls_between(const struct stalls *earlier, const struct stalls *later)
{
    return (struct stalls){
        .read_only = later->read_only - earlier->read_only,
        .read_only_blocks = later->read_only_blocks - earlier->read_only_blocks,
        .write_back = later->write_back - earlier->write_back,
        .write_back_blocks = later->write_back_blocks - earlier->write_back_blocks,
    };
}
