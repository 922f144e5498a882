/*
 * How long a thread has been kept from running.
 *
 * A stop is seen late, and a release takes effect late, by more than a short hold lasts. So an
 * audit asks the scheduler. If the thread has slept only in our stops since the last audit, then
 * all of the time in which it neither ran nor waited for a core was ours.
 */
#ifndef LIVE_EMULATE_LEDGER_H
#define LIVE_EMULATE_LEDGER_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* Starts zeroed. Times are in ns. */
struct ledger {
    double paid;       /* between audits, the least that it can be */
    double counted_to; /* the time, in the present stop, up to which `paid` is counted */
    uint64_t stops;    /* since the audit */
    struct audit {
        bool is_valid;
        double time, paid, busy;
        uint64_t sleeps;
    } audit;
};

void ledger_stop(struct ledger *ledger, double now);

/* The thread must be stopped. Brings `paid` up to `now`. */
void ledger_audit(struct ledger *ledger, pid_t thread, double now);

void ledger_release(struct ledger *ledger, double now);

/* The thread will stand still for a reason of its own, which the next audit must not count. */
void ledger_suspend(struct ledger *ledger);

#endif
