#include "sweep/slurm.h"

bool slurm_submit(const struct slurm_request *request, struct slurm_receipt *receipt,
                  struct error *error)
{
    (void)request, (void)receipt;
    return FAIL(error, "this build cannot submit to Slurm; use --shard");
}
