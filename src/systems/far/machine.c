#include "systems/far/machine.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "systems/far/core.h"

bool far_machine_start(struct far_machine *machine, struct error *error)
{
    const struct far_options *options = &machine->options;
    const size_t cores = options->cores;
    /* A core has one event of its own, one of its fetcher's, and at most one a descriptor. */
    const size_t events =
        2 + (options->access == FAR_QUEUE ? options->threads * options->batch : 0);
    machine->events.items = allocate(cores * events, sizeof(struct far_event), error);
    machine->path.slots = allocate(options->chip_queue, sizeof(double), error);
    machine->cores = allocate(cores, sizeof(struct far_core), error);
    machine->threads = allocate(cores * options->threads, sizeof(struct far_thread), error);
    machine->buffers = allocate(cores * options->lfb, sizeof(struct far_read), error);
    machine->stretches = allocate(cores * (options->window + 1), sizeof(struct far_stretch), error);
    if (!machine->events.items || !machine->path.slots || !machine->cores || !machine->threads ||
        !machine->buffers || !machine->stretches)
        return false;
    far_machine_reset(machine);
    return true;
}

void far_machine_reset(struct far_machine *machine)
{
    const struct far_options *options = &machine->options;
    machine->now = 0;
    machine->counts = (struct far_counts){0};
    machine->events.count = 0;
    memset(machine->path.slots, 0, options->chip_queue * sizeof(double));
    memset(machine->threads, 0, options->cores * options->threads * sizeof(struct far_thread));
    memset(machine->buffers, 0, options->cores * options->lfb * sizeof(struct far_read));
    far_path_start(&machine->path, options, machine->latency, machine->path.slots);
    for (size_t i = 0; i < options->cores; i++) {
        machine->cores[i] = (struct far_core){
            .number = (uint16_t)i,
            .threads = machine->threads + i * options->threads,
            .buffers = machine->buffers + i * options->lfb,
            .stretches = machine->stretches + i * (options->window + 1),
        };
        far_schedule(machine, &machine->cores[i], FAR_READY, 0);
    }
}

/* The device asks again as soon as it has a burst, until one comes back empty. */
static void fetch_descriptors(struct far_machine *machine, struct far_core *core)
{
    const struct far_options *options = &machine->options;
    struct far_path *path = &machine->path;
    struct far_fetcher *fetcher = &core->fetcher;
    const uint64_t found = fetcher->posted < options->burst ? fetcher->posted : options->burst;
    const double sent =
        far_path_send(path, &path->to_device, machine->now, options->burst * FAR_DESCRIPTOR);
    if (found == 0) {
        far_path_send(path, &path->to_host, machine->now, 0); /* it asks for a doorbell */
        fetcher->awake = false;
        return;
    }
    const struct far_event answer = {
        .time = sent + path->flight,
        .kind = FAR_ANSWERED,
        .core = core->number,
        .lines = (uint16_t)found,
        .burst_wait = fetcher->left_some ? machine->now - fetcher->last_time : 0,
    };
    far_events_add(&machine->events, answer);
    far_schedule_fetch(machine, core, sent);
    fetcher->posted -= found;
    fetcher->left_some = fetcher->posted > 0;
    fetcher->last_time = machine->now;
}

/* The next core to be ready for a turn, or NULL when nothing more can happen. */
static struct far_core *run(struct far_machine *machine)
{
    struct far_path *path = &machine->path;
    while (machine->events.count) {
        const struct far_event event = far_events_take(&machine->events);
        struct far_core *core = &machine->cores[event.core];
        machine->now = event.time;
        switch (event.kind) {
        case FAR_READY:
            return core;
        case FAR_ISSUE:
            far_core_issue(machine, core);
            break;
        case FAR_FETCH_ASKED:
            far_schedule(machine, core, FAR_FETCH_ARRIVED,
                         far_path_send(path, &path->to_host, event.time, 0));
            break;
        case FAR_FETCH_ARRIVED:
            fetch_descriptors(machine, core);
            break;
        case FAR_ANSWERED:
            for (unsigned line = 0; line < event.lines; line++) {
                struct far_read read = far_path_answer(path, event.time);
                read.waited[FAR_STALL_BURST] = event.burst_wait;
                far_core_answer(machine, core, &read);
            }
            break;
        }
    }
    return NULL;
}

void far_machine_deal(struct far_machine *machine, const struct far_turn *turn)
{
    struct far_core *core = run(machine);
    machine->counts.batches += turn->reads > 0;
    machine->counts.reads += turn->reads;
    machine->counts.writes += turn->writes;
    far_path_write(&machine->path, machine->now, turn->writes);
    far_core_take(machine, core, turn);
}

void far_machine_drain(struct far_machine *machine)
{
    while (run(machine))
        continue;
    const struct far_core *end = machine->cores + machine->options.cores;
    double finished = 0;
    for (struct far_core *core = machine->cores; core < end; core++) {
        far_core_finish(machine, core);
        finished = far_later(finished, core->free_at);
    }
    machine->now = far_later(finished, machine->path.written_at);
    for (const struct far_core *core = machine->cores; core < end; core++) {
        machine->counts.stalls[FAR_STALL_TRACE] += finished - core->free_at;
        machine->counts.stalls[FAR_STALL_LINK] += machine->now - finished;
    }
}

void far_machine_free(struct far_machine *machine)
{
    free(machine->events.items);
    free(machine->path.slots);
    free(machine->cores);
    free(machine->threads);
    free(machine->buffers);
    free(machine->stretches);
}
