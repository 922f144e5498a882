/* Each imitator at each level, on a machine or on `--system direct`; and what a trace is like. */
#ifndef LIVE_STREAK_TRAIN_H
#define LIVE_STREAK_TRAIN_H

#include "device/device.h"
#include "live/streak/measure.h"
#include "live/streak/model.h"
#include "trace/facts.h"
#include "trace/options.h"

enum varied { VARY_BOTH, VARY_WRITE };

/* The level is the write latency, from the device's own up to `most_level`. */
struct direct_training {
    struct device device;
    enum varied varied;
    double most_level;
};

bool train_by_direct(const struct direct_training *training, struct model *model,
                     struct error *error);

/* Leaves the model's `access`, `instruction_time` and `machine` to the caller. */
bool train_by_disturber(const struct machine *machine, struct model *model, struct error *error);

/* A trace on the DRAM of a model's training. */
struct workload {
    struct miss_rates rates;
    double memory_ratio; /* of the instructions; NAN if the trace does not tell */
    double stall_share;  /* of the time */
    struct fields row;   /* all that `direct` reports; free it, after a failure too */
    struct trace_facts facts;
};

bool workload_of(const char *trace, const struct trace_options *options, const struct model *model,
                 struct workload *workload, struct error *error);

#endif
