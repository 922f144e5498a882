/* Hands a sweep to Slurm: a job array of shards, and a merge that waits for it. */
#ifndef SWEEP_SLURM_H
#define SWEEP_SLURM_H

#include <stdint.h>

#include "base/error.h"

/* The paths are absolute, and the folder exists. */
struct slurm_request {
    const char *program; /* this pcmsim */
    const char *plan;
    const char *folder;
    uint64_t shards;      /* 1 or more */
    uint64_t workers;     /* cores for each shard; 0 leaves it to Slurm */
    char *const *options; /* more for sbatch, such as "--partition=short"; ends with NULL */
};

struct slurm_receipt {
    uint64_t array_job;
    uint64_t merge_job;
};

bool slurm_submit(const struct slurm_request *request, struct slurm_receipt *receipt,
                  struct error *error);

#endif
