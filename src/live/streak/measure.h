/* From noisy samples to an AMAC with its interval, the range in reach, and a disturber to use. */
#ifndef LIVE_STREAK_MEASURE_H
#define LIVE_STREAK_MEASURE_H

#include <math.h>

#include "base/error.h"
#include "live/streak/kernel.h"

/* A disturber is named by its idle steps. This one spins, and touches no memory. */
#define NO_DISTURBER ((double)INFINITY)

#define TRY_EMULATE "`pcmsim emulate` slows a program on any machine"

struct imitator {
    struct kernel kernel;
    unsigned threads;
};

/* One thread of loads: each waiting for the last, and as fast as they can go. */
extern const struct imitator latency_imitator, bandwidth_imitator;

struct sample {
    double dram_ns;   /* for an access to undisturbed DRAM, less the idle steps */
    double nvm_ns;    /* the same, beside the disturber */
    double miss_rate; /* of a thread on undisturbed DRAM, in lines a microsecond */
    double level;     /* of the disturber, in lines a microsecond */
};

struct machine {
    /* False if either side lost its core for a part of the sample. */
    bool (*sample)(void *self, const struct imitator *imitator, double idle_steps,
                   struct sample *sample);
    /* Of a disturber that runs alone. */
    double (*level)(void *self, double idle_steps);
    void *self;
    unsigned threads; /* the most that an imitator can have */
};

/* Every figure but `idle_steps` is NAN if the machine was too busy to measure it. */
struct measurement {
    double idle_steps;
    double amac, low, high; /* the interval covers those of all the runs */
    double dram_ns, miss_rate, level;
};

struct measurement measure(const struct machine *machine, const struct imitator *imitator,
                           double idle_steps);

static inline bool measurement_counts(const struct measurement *measurement)
{
    return measurement->low > 1;
}

enum { RUNGS = 7 };

/* A ladder of disturbers, from none to the strongest. */
struct survey {
    struct measurement rungs[RUNGS];
    double dram_ns;     /* the least that any rung saw */
    double least, most; /* the AMAC of the rungs that count; NAN if none does */
};

struct survey survey_take(const struct machine *machine, const struct imitator *imitator);

/* Fails if no rung counts, and says whether the machine was too busy to tell. */
bool survey_has_range(const struct survey *survey, struct error *error);
bool survey_reaches(const struct survey *survey, double amac, struct error *error);

/* Each finds a disturber's idle steps, or refuses a target that is out of reach. */
bool find_amac(const struct machine *machine, const struct survey *survey, double amac,
               double *idle_steps, struct error *error);
bool find_level(const struct machine *machine, double level, double *idle_steps,
                struct error *error);

#endif
