#include "report/scale.h"

#include <math.h>
#include <stdlib.h>

static const double LEAST_SPAN = 0.02; /* so that noise does not look like a finding */
static const double FLATTENING = 4;    /* times the span of the typical curve */
static const double HIGHEST_KNEE = 3;
static const double BAND = 0.6;
static const double MARGIN = 0.07;

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The highest peak that does not flatten the median curve. */
static double find_knee(double *peaks, size_t count, double low)
{
    qsort(peaks, count, sizeof *peaks, ascending);
    size_t first = 0;
    while (first < count && peaks[first] < 0) /* not a curve */
        first++;
    if (first == count)
        return 1;
    const double typical = fmax(peaks[first + (count - first - 1) / 2], 1);
    if (typical > HIGHEST_KNEE)
        return 2;
    const double limit = fmin(low + FLATTENING * fmax(typical - low, LEAST_SPAN), HIGHEST_KNEE);
    double knee = typical;
    for (size_t i = first; i < count && peaks[i] <= limit; i++)
        knee = fmax(knee, peaks[i]);
    return knee;
}

static double round_step(double least)
{
    const double decade = pow(10, floor(log10(least)));
    const double digit = least / decade - 1e-9;
    return decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 2.5 ? 2.5 : digit <= 5 ? 5 : 10);
}

static void add_linear_ticks(struct scale *scale, double step)
{
    const long first = lround(floor(scale->low / step + 1e-6));
    long last = lround(ceil(scale->knee / step - 1e-6));
    last += last == first;
    scale->low = (double)first * step;
    scale->knee = (double)last * step;
    for (long i = first; i <= last && scale->tick_count < MAX_TICKS; i++)
        scale->ticks[scale->tick_count++] = (double)i * step;
}

/* Ends the band on a round number, and marks the roundest numbers that fit in it. */
static void add_band_ticks(struct scale *scale, double room)
{
    static const double digits[] = {1, 2, 5, 3, 1.5, 1.2, 1.1, 1.3, 4, 7};
    const double decade = pow(10, floor(log10(scale->high)));
    double top = 10 * decade;
    for (size_t i = 0; i < COUNT_OF(digits); i++)
        if (digits[i] * decade >= scale->high && (decade < 10 || digits[i] >= 1.5))
            top = fmin(top, digits[i] * decade);
    scale->high = top;
    scale->ticks[scale->tick_count++] = top;

    const double least = room / BAND * log(top / scale->knee);
    for (size_t i = 0; i < COUNT_OF(digits); i++) {
        for (int power = 0; digits[i] * pow(10, power) < top; power++) {
            const double tick = digits[i] * pow(10, power);
            bool fits =
                tick > scale->knee && (power == 0 || i < 4) && scale->tick_count < MAX_TICKS;
            for (size_t t = 0; fits && t < scale->tick_count; t++)
                fits = scale->ticks[t] < scale->knee || fabs(log(tick / scale->ticks[t])) >= least;
            if (fits)
                scale->ticks[scale->tick_count++] = tick;
        }
    }
}

static void add_ends(struct scale *scale, bool has_unbounded)
{
    const double length = 1 + scale->band;
    scale->unbounded = has_unbounded ? length * 1.15 : 0;
    scale->start = -MARGIN * length;
    scale->end = fmax(length, scale->unbounded) + MARGIN * length;
}

struct scale scale_for_values(const struct panel *panel, enum measure_id id, double most_ticks)
{
    struct scale scale = {0};
    bool has_unbounded = false;
    for (size_t i = 0; i < panel->point_count; i++) {
        const double value = measure_value(id, panel->points[i].row);
        has_unbounded |= isinf(value) != 0;
        if (isfinite(value))
            scale.knee = fmax(scale.knee, value);
    }
    const double least =
        fmax(scale.knee / (most_ticks / 2), id == ENERGY && scale.knee > 0 ? 0 : 1);
    const double unit =
        id == WRITES || id == WRITES_AND_DIRTY ? pow(1024, floor(log2(least) / 10)) : 1;
    add_linear_ticks(&scale, unit * round_step(least / unit));
    add_ends(&scale, has_unbounded);
    return scale;
}

struct scale scale_for(const struct panel *panel, enum measure_id id, double most_ticks)
{
    struct scale scale = {.low = 1, .high = 1};
    double peaks[MAX_DRAWN_SERIES];
    for (size_t i = 0; i < MAX_DRAWN_SERIES; i++)
        peaks[i] = -1;
    bool has_unbounded = false;
    for (const struct point *point = panel->points; point < panel->points + panel->point_count;
         point++) {
        const double ratio = point_ratio(point, id);
        if (point->series >= MAX_DRAWN_SERIES || point->row == point->baseline)
            continue;
        has_unbounded |= isinf(ratio) != 0;
        if (isfinite(ratio)) {
            scale.low = fmin(scale.low, ratio);
            scale.high = fmax(scale.high, ratio);
            peaks[point->series] = fmax(peaks[point->series], ratio);
        }
    }

    scale.knee = find_knee(peaks, MAX_DRAWN_SERIES, scale.low);
    if (scale.high - scale.low <= (1 + BAND) * fmax(scale.knee - scale.low, LEAST_SPAN))
        scale.knee = scale.high;
    const double padding = fmax(LEAST_SPAN - (scale.knee - scale.low), 0) / 2;
    scale.low -= padding;
    scale.knee += padding;
    const double intervals = most_ticks * (scale.high > scale.knee ? 0.45 : 0.6);
    add_linear_ticks(&scale, round_step((scale.knee - scale.low) / intervals));
    if (scale.high > scale.knee + 1e-6) {
        scale.band = BAND;
        add_band_ticks(&scale, (1 + BAND) / most_ticks);
    }
    add_ends(&scale, has_unbounded);
    return scale;
}
