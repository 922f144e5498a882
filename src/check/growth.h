/* Whether a policy's cost grows with memory. */
#ifndef CHECK_GROWTH_H
#define CHECK_GROWTH_H

#include "check/child.h"

extern const size_t growth_load_count;

/* Times one of the loads at several sizes, in a child. */
bool growth_run(const char *policy, size_t load, struct outcome *outcome, struct error *error);

#endif
