#include "device/costs.h"

#include <math.h>

#define BYTES_A_GB 0x1p30
#define NS_A_YEAR (365.25 * 24 * 60 * 60 * 1e9)

double device_busy_ns(const struct device *device, const struct usage *usage)
{
    return (double)usage->read_blocks * device->read_latency +
           (double)usage->write_blocks * device->write_latency;
}

struct costs device_costs(const struct device *device, const struct usage *usage)
{
    const double elapsed_ns =
        usage->memory_ns + (double)usage->instructions * device->instruction_time;
    const double active_nj = 8 * ((double)usage->read_bytes * device->read_energy +
                                  (double)usage->write_bytes * device->write_energy);
    const double static_w = device->static_power * (double)device->capacity / BYTES_A_GB;
    const double lifetime_runs = usage->write_bytes ? (double)device->capacity * device->endurance /
                                                          (double)usage->write_bytes
                                                    : INFINITY;

    /* A nanojoule a nanosecond is a watt. */
    return (struct costs){
        .elapsed_ns = elapsed_ns,
        .energy_j = (active_nj + static_w * elapsed_ns) / 1e9,
        .power_w = static_w + (active_nj > 0 ? active_nj / device_busy_ns(device, usage) : 0),
        .lifetime_runs = lifetime_runs,
        .lifetime_years = lifetime_runs * elapsed_ns / NS_A_YEAR,
    };
}
