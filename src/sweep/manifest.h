/* What identifies a sweep's jobs: the simulator, the contents of their files, and their settings.
 */
#ifndef SWEEP_MANIFEST_H
#define SWEEP_MANIFEST_H

#include <jansson.h>

#include "sweep/digest.h"
#include "sweep/plan.h"

/* A trace or a plugin. */
struct source_file {
    char *path;
    struct digest digest;
    struct stat status;
};

struct job_identity {
    struct digest key; /* under which its outcome is stored */
    size_t trace;      /* in `files` */
    size_t plugin;     /* in `files`, or NO_PLUGIN */
};

#define NO_PLUGIN SIZE_MAX

struct manifest {
    json_t *json; /* as sweep.json holds it */
    struct job_identity *jobs;
    struct source_file *files;
    size_t file_count;
    size_t file_capacity;
};

/* Reads every trace and plugin whole. `plan_path` is absolute. Free it after a failure too. */
bool manifest_make(struct manifest *manifest, const struct plan *plan, const char *plan_path,
                   struct error *error);

void manifest_free(struct manifest *manifest);

#endif
