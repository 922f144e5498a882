/* The trace files that a plan names. */
#ifndef SWEEP_PATHS_H
#define SWEEP_PATHS_H

#include "base/strings.h"

/* Appends the readable file of that name or, if there is none, those that match it, sorted. */
bool paths_add(struct strings *paths, const char *pattern, struct error *error);

#endif
