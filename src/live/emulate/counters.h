/* A source that counts each thread's misses while it runs, by Koshiba's Eqs. 2 to 9. */
#ifndef LIVE_EMULATE_COUNTERS_H
#define LIVE_EMULATE_COUNTERS_H

#include "live/emulate/source.h"

struct counter_options {
    const char *counters;    /* "auto", or ROLE=EVENT,... */
    double write_back_share; /* NAN unless it was given, or taken from a recording */
    const char *share_from;  /* the flag that gave it */
    double miss_weight;      /* the paper's W */
};

/* Describes struct counter_options, but for `share_from`. */
extern const struct setting counter_settings[];

/* Refuses counters that are absent, are forbidden or count nothing. */
struct source *counters_open(const struct counter_options *options, const struct emulated *emulated,
                             struct error *error);

#endif
