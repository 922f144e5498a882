/* The options of `direct`, and the rules for sorting a trace's misses that follow from them. */
#ifndef SYSTEMS_DIRECT_OPTIONS_H
#define SYSTEMS_DIRECT_OPTIONS_H

#include "systems/direct/misses.h"
#include "trace/facts.h"

enum { USUAL_LINE_BITS = 6 };

enum prefetcher { PREFETCH_NONE, PREFETCH_STREAM };
enum write_meaning { WRITES_AUTO, WRITES_STORES, WRITES_WRITE_BACKS };

struct direct_options {
    enum latency_model model;
    enum prefetcher prefetch;
    double mlp;
    enum write_meaning writes;
};

extern const struct setting direct_settings[];

struct miss_rules miss_rules_of(const struct direct_options *options, const struct device *device,
                                const struct trace_header *header);

#endif
