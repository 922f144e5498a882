/* The quantities that a report compares, and their ratios to the baseline. */
#ifndef REPORT_MEASURE_H
#define REPORT_MEASURE_H

#include "base/fields.h"

enum measure_id { WRITES, WRITES_AND_DIRTY, FAULTS, TIME, ENERGY, LIFETIME, MEASURES };

struct measure {
    const char *name; /* in the names of files */
    const char *title;
    const char *field;
    const char *no_ratio; /* what the baseline is where there is no ratio */
    bool more_is_better;
};

extern const struct measure measures[MEASURES];

/* INFINITY for an unbounded lifetime, and NAN if the row has no such quantity. */
double measure_value(enum measure_id id, const struct fields *row);
/* With its unit. */
struct formatted measure_format(enum measure_id id, double value);
double bytes_left_dirty(const struct fields *row);

/* Whether the baseline is zero, or its lifetime unbounded. It may be NULL. */
bool baseline_is_zero(enum measure_id id, const struct fields *baseline);
/* NAN if the baseline is zero or NULL. */
double measure_ratio(enum measure_id id, const struct fields *row, const struct fields *baseline);
struct formatted format_ratio(double ratio);

#endif
