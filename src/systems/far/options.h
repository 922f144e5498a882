/* What a user sets with far:key=value. */
#ifndef SYSTEMS_FAR_OPTIONS_H
#define SYSTEMS_FAR_OPTIONS_H

#include "base/settings.h"

/* In bytes. A descriptor is two addresses: what to read, and where to put it. */
enum { FAR_LINE = 64, FAR_DESCRIPTOR = 16 };

enum far_access { FAR_ON_DEMAND, FAR_PREFETCH, FAR_QUEUE };

/* Times are in ns. */
struct far_options {
    enum far_access access;
    uint64_t threads;
    uint64_t cores;
    uint64_t lfb;
    uint64_t chip_queue;
    uint64_t window;
    uint64_t batch;
    uint64_t batch_gap;
    double switch_time;
    double request_time;
    double doorbell_time;
    uint64_t burst;
    double round_trip;
    double link_rate; /* bytes a ns */
    uint64_t link_header;
};

extern const struct setting far_settings[];

#endif
