#include "live/emulate/ledger.h"

#include "live/task.h"

void ledger_stop(struct ledger *ledger, double now)
{
    ledger->stops++;
    ledger->counted_to = now;
}

void ledger_release(struct ledger *ledger, double now)
{
    ledger->paid += now - ledger->counted_to;
    ledger->counted_to = now;
}

void ledger_audit(struct ledger *ledger, pid_t thread, double now)
{
    const struct task_times times = task_times(thread);
    const double busy = times.running + times.queued;
    const uint64_t sleeps = task_status(thread).sleeps;
    const struct audit *last = &ledger->audit;
    ledger_release(ledger, now);
    if (last->is_valid && sleeps - last->sleeps == ledger->stops)
        ledger->paid = last->paid + (now - last->time) - (busy - last->busy);
    ledger->audit = (struct audit){busy > 0, now, ledger->paid, busy, sleeps};
    ledger->stops = 0;
}

void ledger_suspend(struct ledger *ledger)
{
    ledger->audit.is_valid = false;
}
