/* Cores and their path to a device, driven by events. Times are in ns. */
#ifndef SYSTEMS_FAR_MACHINE_H
#define SYSTEMS_FAR_MACHINE_H

#include "systems/far/events.h"
#include "systems/far/path.h"
#include "systems/far/turns.h"

struct far_thread {
    struct far_read last; /* of its batch: the one that completes last */
    uint64_t unanswered;  /* descriptors */
};

/* A turn that is in a core's instruction window. */
struct far_stretch {
    double start;
    uint64_t work;
    uint64_t position; /* of its reads, among the core's instructions */
};

/* The device's side of one core's software queue. */
struct far_fetcher {
    bool awake;
    uint64_t posted;  /* descriptors that it has yet to fetch */
    bool left_some;   /* its last burst was too small for them */
    double last_time; /* of that burst */
    size_t answering; /* the thread that has the oldest unanswered descriptor */
};

struct far_core {
    uint16_t number;
    double free_at; /* all its time up to here is counted, as work, software or a stall */
    uint64_t reads_left;
    double seen_at;       /* when they came into the window */
    struct far_read last; /* the latest to complete of all its reads so far */

    struct far_thread *threads;
    size_t running;
    bool polling; /* for the running thread's answers, whose time is not yet known */

    struct far_read *buffers; /* the line fill buffers: a ring, oldest next */
    size_t next_buffer;

    struct far_stretch *stretches; /* a ring of window + 1 */
    size_t oldest_stretch, stretch_count;
    uint64_t position;

    struct far_fetcher fetcher;
};

/* Times are sums over the cores. */
struct far_counts {
    uint64_t batches, reads, writes, doorbells;
    double work, software;
    double stalls[FAR_STALLS];
};

struct far_machine {
    struct far_options options;
    double latency;
    double instruction_time;

    double now; /* after far_machine_drain(), the length of the run */
    struct far_events events;
    struct far_path path;
    struct far_core *cores;
    struct far_counts counts;

    /* Each core has a slice of these. */
    struct far_thread *threads;
    struct far_read *buffers;
    struct far_stretch *stretches;
};

/* `machine` is zeroed but for its first three members, and must not move. Free it in any case. */
bool far_machine_start(struct far_machine *machine, struct error *error);

/* Back to time 0, with nothing in flight and nothing counted. */
void far_machine_reset(struct far_machine *machine);

/* Runs until a core is ready for a turn, and gives it this one. */
void far_machine_deal(struct far_machine *machine, const struct far_turn *turn);

/* Runs until all that was dealt is done. */
void far_machine_drain(struct far_machine *machine);

void far_machine_free(struct far_machine *machine);

#endif
