#include "live/streak/measure.h"

#include <stdlib.h>

/*
 * Of 15 samples, the 3rd and the 13th enclose the true median with a confidence of 99.3%, whatever
 * the shape of the noise.
 */
enum { RUNS = 3, SAMPLES = 15, OUTSIDE = 2, MOST_TRIES = 6 * SAMPLES };
enum { MOST_IDLE_STEPS = 1 << 14, MOST_HALVINGS = 12 };
#define CLOSE_ENOUGH 0.01
#define TOO_FAR 0.05

const struct imitator latency_imitator = {{.stride = SCATTERED, .waits = true}, .threads = 1};
const struct imitator bandwidth_imitator = {{.stride = 1}, .threads = 1};

static int by_amac(const void *a, const void *b)
{
    const struct sample *one = a, *other = b;
    const double difference = one->nvm_ns / one->dram_ns - other->nvm_ns / other->dram_ns;
    return (difference > 0) - (difference < 0);
}

static bool take_run(const struct machine *machine, const struct imitator *imitator,
                     double idle_steps, struct sample samples[SAMPLES])
{
    size_t kept = 0;
    for (int tries = 0; tries < MOST_TRIES && kept < SAMPLES; tries++)
        kept += machine->sample(machine->self, imitator, idle_steps, &samples[kept]);
    qsort(samples, kept, sizeof *samples, by_amac);
    return kept == SAMPLES;
}

struct measurement measure(const struct machine *machine, const struct imitator *imitator,
                           double idle_steps)
{
    struct measurement all = {idle_steps, .low = INFINITY};
    for (int run = 0; run < RUNS; run++) {
        struct sample samples[SAMPLES];
        if (!take_run(machine, imitator, idle_steps, samples))
            return (struct measurement){idle_steps, NAN, NAN, NAN, NAN, NAN, NAN};
        const struct sample *low = &samples[OUTSIDE], *median = &samples[SAMPLES / 2],
                            *high = &samples[SAMPLES - 1 - OUTSIDE];
        all.low = fmin(all.low, low->nvm_ns / low->dram_ns);
        all.high = fmax(all.high, high->nvm_ns / high->dram_ns);
        all.amac += median->nvm_ns / median->dram_ns / RUNS;
        all.dram_ns += median->dram_ns / RUNS;
        all.miss_rate += median->miss_rate / RUNS;
        all.level += median->level / RUNS;
    }
    return all;
}

struct survey survey_take(const struct machine *machine, const struct imitator *imitator)
{
    static const double ladder[RUNGS] = {NO_DISTURBER, 1024, 256, 64, 16, 4, 0};
    struct survey survey = {.dram_ns = NAN, .least = NAN, .most = NAN};
    for (size_t i = 0; i < RUNGS; i++) {
        const struct measurement rung = survey.rungs[i] = measure(machine, imitator, ladder[i]);
        survey.dram_ns = fmin(survey.dram_ns, rung.dram_ns);
        if (measurement_counts(&rung)) {
            survey.least = fmin(survey.least, rung.amac);
            survey.most = fmax(survey.most, rung.amac);
        }
    }
    return survey;
}

bool survey_has_range(const struct survey *survey, struct error *error)
{
    if (!isnan(survey->most))
        return true;
    if (isnan(survey->rungs[RUNGS - 1].amac))
        return FAIL(error, "no AMAC above 1 is known to be in reach: other work keeps the cores "
                           "too busy to measure the strongest disturber; " TRY_EMULATE);
    return FAIL(error, "no AMAC above 1 is in reach: on this machine, a disturber moves nothing "
                       "beyond the noise; " TRY_EMULATE);
}

bool survey_reaches(const struct survey *survey, double amac, struct error *error)
{
    if (!survey_has_range(survey, error))
        return false;
    return (amac >= survey->least * (1 - CLOSE_ENOUGH) &&
            amac <= survey->most * (1 + CLOSE_ENOUGH)) ||
           FAIL(error, "an AMAC of %g is out of reach: the range is %.2f to %.2f; " TRY_EMULATE,
                amac, survey->least, survey->most);
}

/* What a disturber achieves, or NAN. It falls as the idle steps grow. */
typedef double effect_of(const struct machine *machine, double idle_steps);

static double amac_of(const struct machine *machine, double idle_steps)
{
    const struct measurement measurement = measure(machine, &latency_imitator, idle_steps);
    return measurement_counts(&measurement) || isnan(measurement.amac) ? measurement.amac : 1;
}

static double level_of(const struct machine *machine, double idle_steps)
{
    return machine->level(machine->self, idle_steps);
}

/* Bisects the logarithm of the idle steps. Returns the nearest effect that it saw, or NAN. */
static double search(const struct machine *machine, effect_of *effect, double target,
                     double *idle_steps)
{
    double strong = 0, weak = log1p(MOST_IDLE_STEPS), nearest = NAN;
    for (int i = 0; i < MOST_HALVINGS && !(fabs(nearest / target - 1) <= CLOSE_ENOUGH); i++) {
        const double middle = (strong + weak) / 2, seen = effect(machine, expm1(middle));
        if (isnan(seen))
            continue;
        if (isnan(nearest) || fabs(seen - target) < fabs(nearest - target)) {
            nearest = seen;
            *idle_steps = expm1(middle);
        }
        *(seen > target ? &strong : &weak) = middle;
    }
    return nearest;
}

bool find_amac(const struct machine *machine, const struct survey *survey, double amac,
               double *idle_steps, struct error *error)
{
    if (!survey_reaches(survey, amac, error))
        return false;
    const double nearest = search(machine, amac_of, amac, idle_steps);
    return (nearest > 1 && fabs(nearest / amac - 1) <= TOO_FAR) ||
           FAIL(error, "no disturber gave a steady AMAC within %g%% of %g; " TRY_EMULATE,
                100 * TOO_FAR, amac);
}

bool find_level(const struct machine *machine, double level, double *idle_steps,
                struct error *error)
{
    *idle_steps = NO_DISTURBER;
    if (level < level_of(machine, MOST_IDLE_STEPS) / 2)
        return true; /* none at all is the nearest */
    const double most = level_of(machine, 0);
    if (level > most * (1 + TOO_FAR))
        return FAIL(error, "a level of %g is out of reach: the range is 0 to %.4g lines/us; %s",
                    level, most, TRY_EMULATE);
    search(machine, level_of, level, idle_steps);
    return true;
}
