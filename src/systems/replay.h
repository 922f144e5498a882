/* Runs jobs side by side over one reading of their trace. */
#ifndef SYSTEMS_REPLAY_H
#define SYSTEMS_REPLAY_H

#include "systems/job.h"

/* Whether two jobs see the same records, and so can be replayed together. */
bool jobs_share_trace(const struct job *a, const struct job *b);

/*
 * Fills one of the zeroed `rows` for each job, and `facts`. The jobs all share a trace. The caller
 * frees the rows, after a failure too.
 */
bool replay_jobs(const struct job *jobs, size_t count, struct fields *rows,
                 struct trace_facts *facts, struct error *error);

#endif
