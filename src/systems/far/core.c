#include "systems/far/core.h"

static size_t next_in_ring(size_t index, uint64_t size)
{
    return index + 1 < size ? index + 1 : 0;
}

/*
 * A stall is blamed on the queues in which the awaited read stood, for as long as it stood there,
 * and what is left on `cause`. The queue nearest the device comes first: it backs up the others.
 */
static void wait_for(struct far_machine *machine, struct far_core *core,
                     const struct far_read *read, enum far_stall cause)
{
    if (read->done <= core->free_at)
        return;
    double left = read->done - core->free_at;
    for (int queue = 0; queue < FAR_QUEUES; queue++) {
        const double share = read->waited[queue] < left ? read->waited[queue] : left;
        machine->counts.stalls[queue] += share;
        left -= share;
    }
    machine->counts.stalls[cause] += left;
    core->free_at = read->done;
}

static void run_software(struct far_machine *machine, struct far_core *core, double time)
{
    machine->counts.software += time;
    core->free_at += time;
}

/* When a turn has `ahead` instructions left to do, or its start if it never has so many. */
static double time_with_left(const struct far_machine *machine, const struct far_stretch *stretch,
                             uint64_t ahead)
{
    const uint64_t done = stretch->work > ahead ? stretch->work - ahead : 0;
    return stretch->start + (double)done * machine->instruction_time;
}

/* With no switch between turns, the window can span many. Returns when it reaches this one's end.
 */
static double slide_window(const struct far_machine *machine, struct far_core *core,
                           struct far_stretch stretch)
{
    const uint64_t window = machine->options.window;
    /* A batch takes room even with no work, and nothing is seen beyond a window's length. */
    core->position += stretch.work == 0 ? 1 : stretch.work < window ? stretch.work : window;
    stretch.position = core->position;
    while (core->stretch_count > 0 &&
           core->position - core->stretches[core->oldest_stretch].position >= window) {
        core->oldest_stretch = next_in_ring(core->oldest_stretch, window + 1);
        core->stretch_count--;
    }
    const size_t newest = core->oldest_stretch + core->stretch_count++;
    core->stretches[newest > window ? newest - (window + 1) : newest] = stretch;
    const struct far_stretch *oldest = &core->stretches[core->oldest_stretch];
    return time_with_left(machine, oldest, window - (core->position - oldest->position));
}

static void resume_thread(struct far_machine *machine, struct far_core *core)
{
    const struct far_thread *thread = &core->threads[core->running];
    core->polling = thread->unanswered > 0;
    if (!core->polling) {
        wait_for(machine, core, &thread->last, FAR_STALL_THREADS);
        far_schedule(machine, core, FAR_READY, core->free_at);
    }
}

/* Answers keep their order, so going round the threads is also first ready, first served. */
static void end_turn(struct far_machine *machine, struct far_core *core)
{
    if (machine->options.access == FAR_ON_DEMAND) {
        far_schedule(machine, core, FAR_READY, machine->now);
        return;
    }
    run_software(machine, core, machine->options.switch_time);
    core->running = next_in_ring(core->running, machine->options.threads);
    resume_thread(machine, core);
}

static void schedule_issue(struct far_machine *machine, struct far_core *core)
{
    if (machine->options.access == FAR_QUEUE) {
        run_software(machine, core, machine->options.request_time);
        far_schedule(machine, core, FAR_ISSUE, core->free_at);
        return;
    }
    const double possible = far_later(core->seen_at, core->buffers[core->next_buffer].done);
    far_schedule(machine, core, FAR_ISSUE, far_later(machine->now, possible));
}

void far_core_take(struct far_machine *machine, struct far_core *core, const struct far_turn *turn)
{
    const enum far_access access = machine->options.access;
    if (access == FAR_ON_DEMAND)
        wait_for(machine, core, &core->last, FAR_STALL_WINDOW);
    const struct far_stretch stretch = {.start = core->free_at, .work = turn->work};
    const double work = (double)turn->work * machine->instruction_time;
    machine->counts.work += work;
    core->free_at += work;

    if (access == FAR_ON_DEMAND)
        core->seen_at = slide_window(machine, core, stretch);
    else if (access == FAR_PREFETCH)
        core->seen_at = time_with_left(machine, &stretch, machine->options.window);
    else
        core->threads[core->running].unanswered = turn->reads;
    core->reads_left = turn->reads;
    if (turn->reads)
        schedule_issue(machine, core);
}

static void fill_buffer(struct far_machine *machine, struct far_core *core)
{
    struct far_read *buffer = &core->buffers[core->next_buffer];
    core->next_buffer = next_in_ring(core->next_buffer, machine->options.lfb);
    /* A wait for a buffer stalls a prefetching core now, and a loading one when it needs the line.
     */
    const bool prefetches = machine->options.access == FAR_PREFETCH;
    if (prefetches)
        wait_for(machine, core, buffer, FAR_STALL_LFB);
    *buffer = far_path_read(&machine->path, machine->now);
    buffer->waited[FAR_STALL_LFB] = prefetches ? 0 : machine->now - core->seen_at;
    core->last = core->threads[core->running].last = *buffer;
}

static void post_descriptor(struct far_machine *machine, struct far_core *core)
{
    struct far_path *path = &machine->path;
    core->fetcher.posted++;
    if (core->fetcher.awake)
        return;
    core->fetcher.awake = true;
    machine->counts.doorbells++;
    run_software(machine, core, machine->options.doorbell_time);
    far_schedule_fetch(machine, core, far_path_send(path, &path->to_device, machine->now, 0));
}

void far_core_issue(struct far_machine *machine, struct far_core *core)
{
    if (machine->options.access == FAR_QUEUE)
        post_descriptor(machine, core);
    else
        fill_buffer(machine, core);
    if (--core->reads_left)
        schedule_issue(machine, core);
    else
        end_turn(machine, core);
}

void far_core_answer(struct far_machine *machine, struct far_core *core,
                     const struct far_read *read)
{
    struct far_thread *thread = &core->threads[core->fetcher.answering];
    core->last = thread->last = *read;
    if (--thread->unanswered == 0)
        core->fetcher.answering = next_in_ring(core->fetcher.answering, machine->options.threads);
    if (core->polling)
        resume_thread(machine, core);
}

void far_core_finish(struct far_machine *machine, struct far_core *core)
{
    wait_for(machine, core, &core->last,
             machine->options.access == FAR_ON_DEMAND ? FAR_STALL_WINDOW : FAR_STALL_THREADS);
}
