/* From one epoch's counts to its delay: Eqs. 2 to 9 of the paper that direct/stalls.h names. */
#ifndef LIVE_EMULATE_EQUATIONS_H
#define LIVE_EMULATE_EQUATIONS_H

#include "live/emulate/roles.h"
#include "live/emulate/source.h"

struct equations {
    struct emulated emulated;
    enum role basis;    /* of the stalling misses: ROLE_STALLS, ROLE_L2_STALLS or ROLE_MISSES */
    double clock_rate;  /* GHz */
    double miss_weight; /* the paper's W */
    double share;       /* of misses that write back, in an epoch with no ROLE_ALL_MISSES */
};

struct epoch_cost {
    double stalling_misses;   /* the paper's MA */
    double write_back_misses; /* those of them that write back */
    double delay;             /* ns */
};

struct epoch_cost cost_of_epoch(const struct equations *equations,
                                const double counts[EPOCH_ROLES]);

#endif
