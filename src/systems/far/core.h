/* What one core does under each kind of access. Each function acts at `machine->now`. */
#ifndef SYSTEMS_FAR_CORE_H
#define SYSTEMS_FAR_CORE_H

#include "systems/far/machine.h"

void far_core_take(struct far_machine *machine, struct far_core *core, const struct far_turn *turn);

/* The next read of its batch. */
void far_core_issue(struct far_machine *machine, struct far_core *core);

/* The answer to its oldest descriptor. */
void far_core_answer(struct far_machine *machine, struct far_core *core,
                     const struct far_read *read);

/* Waits for its last read. */
void far_core_finish(struct far_machine *machine, struct far_core *core);

static inline void far_schedule(struct far_machine *machine, const struct far_core *core,
                                enum far_event_kind kind, double time)
{
    far_events_add(&machine->events,
                   (struct far_event){.time = time, .kind = kind, .core = core->number});
}

/* The fetch that follows a doorbell or a burst, which left the host at `sent`. */
static inline void far_schedule_fetch(struct far_machine *machine, const struct far_core *core,
                                      double sent)
{
    const double round_trip = machine->options.round_trip;
    const double flight = machine->path.flight;
    far_schedule(machine, core, FAR_FETCH_ASKED,
                 sent + (round_trip < flight ? round_trip : flight));
}

#endif
