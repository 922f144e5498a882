#include "report/measure.h"

#include <math.h>
#include <stdio.h>

const struct measure measures[MEASURES] = {
    [WRITES] = {"writes", "Writes", "pcm_write_bytes", "baseline is 0", false},
    [WRITES_AND_DIRTY] = {"writes-and-dirty", "Writes + left dirty", "pcm_write_bytes",
                          "baseline is 0", false},
    [FAULTS] = {"faults", "Faults", "faults", "baseline is 0", false},
    [TIME] = {"time", "Elapsed time", "elapsed_ns", "baseline is 0", false},
    [ENERGY] = {"energy", "Energy", "energy_j", "baseline is 0", false},
    [LIFETIME] = {"lifetime", "Lifetime", "lifetime_runs", "baseline is unbounded", true},
};

double bytes_left_dirty(const struct fields *row)
{
    return fields_number(row, "dirty_subpages_left") * fields_number(row, "subpage_bytes");
}

double measure_value(enum measure_id id, const struct fields *row)
{
    const double value = fields_number(row, measures[id].field);
    if (id == LIFETIME && isnan(value))
        return INFINITY;
    return id == WRITES_AND_DIRTY ? value + bytes_left_dirty(row) : value;
}

struct formatted measure_format(enum measure_id id, double value)
{
    if (!isfinite(value))
        return isnan(value) ? (struct formatted){"–"} : (struct formatted){"unbounded"};
    switch (id) {
    case FAULTS:
        return format_count((uint64_t)value);
    case TIME:
        return format_si(value / 1e9, "s");
    case ENERGY:
        return format_si(value, "J");
    case LIFETIME: {
        struct formatted runs;
        snprintf(runs.text, sizeof runs.text, "%.3g", value);
        return runs;
    }
    default:
        return format_size(value);
    }
}

bool baseline_is_zero(enum measure_id id, const struct fields *baseline)
{
    const double value = baseline ? measure_value(id, baseline) : NAN;
    return value == 0 || isinf(value);
}

double measure_ratio(enum measure_id id, const struct fields *row, const struct fields *baseline)
{
    if (!baseline || baseline_is_zero(id, baseline))
        return NAN;
    return measure_value(id, row) / measure_value(id, baseline);
}

struct formatted format_ratio(double ratio)
{
    if (!isfinite(ratio))
        return isnan(ratio) ? (struct formatted){"–"} : (struct formatted){"∞"};
    struct formatted out = {"0"};
    if (ratio >= 1e6 || (ratio > 0 && ratio < 0.001))
        snprintf(out.text, sizeof out.text, "%.1e", ratio);
    else if (ratio > 0)
        snprintf(out.text, sizeof out.text, "%.*f",
                 ratio < 2    ? 3
                 : ratio < 10 ? 2
                              : ratio < 100,
                 ratio);
    return out;
}
