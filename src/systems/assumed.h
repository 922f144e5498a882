/* The result field `assumed`: what a system put in place of what the trace lacks. */
#ifndef SYSTEMS_ASSUMED_H
#define SYSTEMS_ASSUMED_H

#include "trace/facts.h"

/* Zeroed, it is empty. */
struct assumed {
    char text[512]; /* clauses, between semicolons */
};

void assume(struct assumed *assumed, const char *clause);

/* For a system below the caches: says so if the trace is known to be from above them. */
void assume_no_cache(struct assumed *assumed, const struct trace_header *header);

#endif
