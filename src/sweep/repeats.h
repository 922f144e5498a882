/* Where a plan's lists overlap. A job that ran twice would count twice in the report's means. */
#ifndef SWEEP_REPEATS_H
#define SWEEP_REPEATS_H

#include "systems/grid.h"

/* How a plan came to have a trace. */
enum listing { LISTED_BY_NAME, LISTED_BY_GLOB, LISTED_WITH_SETTINGS };

/*
 * Keeps the first of equal jobs, and takes from the globs any file that has settings of its own.
 * The jobs point to `traces`, in order, and there is a listing for each trace.
 */
bool drop_repeats(struct jobs *jobs, const struct strings *traces, const enum listing *listings,
                  struct error *error);

#endif
