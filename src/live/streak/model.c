#include "live/streak/model.h"

#include <math.h>

/* What rounding may add to a value that lies on the edge of the training. */
#define SLACK 1e-9

static double predict(const struct model *model, struct miss_rates rates, double level)
{
    const double *constants = model->constants;
    return constants[TERM_BASE] + constants[TERM_READS] * rates.reads +
           constants[TERM_WRITES] * rates.writes + constants[TERM_LEVEL] * level;
}

/* Solves the normal equations. They are symmetric and positive, so they need no pivoting. */
static bool least_squares(const struct training_point *points, size_t count,
                          double constants[TERMS])
{
    double sums[TERMS][TERMS + 1] = {{0}}, squares[TERMS] = {0};
    for (const struct training_point *point = points; point < points + count; point++) {
        const double terms[] = {1, point->rates.reads, point->rates.writes, point->level,
                                point->amac};
        for (int row = 0; row < TERMS; row++) {
            squares[row] += terms[row] * terms[row];
            for (int column = 0; column <= TERMS; column++)
                sums[row][column] += terms[row] * terms[column];
        }
    }
    for (int pivot = 0; pivot < TERMS; pivot++) {
        if (!(sums[pivot][pivot] > SLACK * squares[pivot]))
            return false; /* the terms before this one explain it */
        for (int row = 0; row < TERMS; row++) {
            const double factor = row == pivot ? 0 : sums[row][pivot] / sums[pivot][pivot];
            for (int column = 0; column <= TERMS; column++)
                sums[row][column] -= factor * sums[pivot][column];
        }
    }
    for (int term = 0; term < TERMS; term++)
        constants[term] = sums[term][TERMS] / sums[term][term];
    return true;
}

static void widen(struct span *span, double value)
{
    *span = (struct span){fmin(span->least, value), fmax(span->most, value)};
}

bool model_fit(struct model *model, const struct training_point *points, size_t count,
               struct error *error)
{
    if (!least_squares(points, count, model->constants))
        return FAIL(error,
                    "the %zu steady points of the training are too few, or too much alike, "
                    "to fit four constants",
                    count);
    model->miss_rate = model->write_share = model->level = (struct span){NAN, NAN};
    model->mean_error = model->worst_error = 0;
    model->points = count;
    for (const struct training_point *point = points; point < points + count; point++) {
        const double misses = point->rates.reads + point->rates.writes;
        widen(&model->miss_rate, misses);
        widen(&model->write_share, point->rates.writes / misses);
        widen(&model->level, point->level);
        const double off = fabs(predict(model, point->rates, point->level) / point->amac - 1);
        model->mean_error += off / (double)count;
        model->worst_error = fmax(model->worst_error, off);
    }
    return true;
}

static bool check_within(struct span span, double value, const char *what, const char *unit,
                         struct error *error)
{
    const double slack = SLACK * fabs(span.most);
    return (value >= span.least - slack && value <= span.most + slack) ||
           FAIL(error, "%s of %.4g is outside the model's training, which covers %.4g to %.4g%s%s",
                what, value, span.least, span.most, *unit ? " " : "", unit);
}

static bool check_rates(const struct model *model, struct miss_rates rates, struct error *error)
{
    const double misses = rates.reads + rates.writes;
    return check_within(model->miss_rate, misses, "a miss rate", "misses/us", error) &&
           check_within(model->write_share, rates.writes / misses, "a write share", "", error);
}

bool model_amac(const struct model *model, struct miss_rates rates, double level, double *amac,
                struct error *error)
{
    *amac = predict(model, rates, level);
    return check_rates(model, rates, error) &&
           check_within(model->level, level, "a level", model_level_unit(model), error) &&
           (*amac > 0 || FAIL(error, "the model fails here: it gives an AMAC of %.4g", *amac));
}

bool model_level(const struct model *model, struct miss_rates rates, double amac, double *level,
                 struct error *error)
{
    const struct span reach = {predict(model, rates, model->level.least),
                               predict(model, rates, model->level.most)};
    *level = (amac - predict(model, rates, 0)) / model->constants[TERM_LEVEL];
    return check_rates(model, rates, error) &&
           (reach.least < reach.most ||
            FAIL(error, "in this model, a higher level does not raise the AMAC")) &&
           check_within(reach, amac, "an AMAC", "at these miss rates", error);
}

const char *model_level_unit(const struct model *model)
{
    return model->by == BY_DIRECT ? "ns of write latency" : "lines/us";
}
