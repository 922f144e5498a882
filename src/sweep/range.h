/* {from: 10%, to: 90%, step: 10%}, or with `factor: 2` in place of the step. */
#ifndef SWEEP_RANGE_H
#define SWEEP_RANGE_H

#include "base/strings.h"
#include "sweep/document.h"

bool is_range(const struct pairs *pairs);

/* Appends the values, as a user would type them. `of_counts` says that 1k is 1000, not 1024. */
bool range_expand(const struct document *document, const yaml_node_t *node,
                  const struct pairs *pairs, bool of_counts, struct strings *values,
                  struct error *error);

#endif
