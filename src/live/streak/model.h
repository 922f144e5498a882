/* Fast Calculation: the paper's Eqs. 1 to 3, fitted to a training and kept in a file. */
#ifndef LIVE_STREAK_MODEL_H
#define LIVE_STREAK_MODEL_H

#include "base/fields.h"
#include "live/streak/kernel.h"

enum trainer { BY_DISTURBER, BY_DIRECT };
#define TRAINER_CHOICES "disturber|direct"

/* The paper's R/T and W/T: misses in a microsecond of one thread, on undisturbed DRAM. */
struct miss_rates {
    double reads, writes;
};

struct training_point {
    struct miss_rates rates;
    double level, amac;
};

struct span {
    double least, most;
};

/* The six constants of the paper appear only as these four sums. */
enum term { TERM_BASE, TERM_READS, TERM_WRITES, TERM_LEVEL, TERMS };

struct model {
    double constants[TERMS];
    struct span miss_rate, write_share, level; /* of the training */
    uint64_t points;
    double mean_error, worst_error; /* on those points, by the paper's Eq. 6 */

    enum trainer by;
    enum disturber_access access;
    double dram_latency, instruction_time; /* in ns; they give a trace its miss rates */
    char machine[512];                     /* for people; it is not read back */
};

/* Fills in all but the origin, which is `by` and what follows it. */
bool model_fit(struct model *model, const struct training_point *points, size_t count,
               struct error *error);

/* Whether some point is further from the form than any of the paper's was. */
static inline bool model_fits_badly(const struct model *model)
{
    return model->worst_error > 0.2;
}

/* Each refuses to extrapolate. */
bool model_amac(const struct model *model, struct miss_rates rates, double level, double *amac,
                struct error *error);
bool model_level(const struct model *model, struct miss_rates rates, double amac, double *level,
                 struct error *error);

const char *model_level_unit(const struct model *model);

/* Adds the fields of its file. */
void model_describe(const struct model *model, struct fields *row);
bool model_read(struct model *model, const char *path, struct error *error);

#endif
