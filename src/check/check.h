/* Looks for the usual faults of a policy. None of its code runs in the calling process. */
#ifndef CHECK_CHECK_H
#define CHECK_CHECK_H

#include "check/child.h"

/* The others build on the replays, which are always made. */
enum check { CHECK_REPLAYS, CHECK_DETERMINISM, CHECK_ISOLATION, CHECK_COST, CHECKS };

struct check_result {
    size_t passed;       /* trials */
    size_t failed;       /* trials; a refusal is neither */
    const char *skipped; /* why, or NULL */
    /* The first of each kind. One that was not found has PROBLEM_NONE. */
    struct outcome findings[PROBLEM_KINDS];
};

struct check_report {
    struct check_result results[CHECKS];
};

/*
 * `only` is a check, or CHECKS for all. It fails when there is nothing to check, as with an unknown
 * name or a missing file. The policy's own faults go in the report.
 */
bool check_policy(const char *policy, enum check only, struct check_report *report,
                  struct error *error);

#endif
