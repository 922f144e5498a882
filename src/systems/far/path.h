/* What the cores share on the way to the device: the chip's queue and the link. Times are in ns. */
#ifndef SYSTEMS_FAR_PATH_H
#define SYSTEMS_FAR_PATH_H

#include "systems/far/options.h"

/* Why a core stands idle. The queues come first, from the device back to the core. */
enum far_stall {
    FAR_STALL_LINK,
    FAR_STALL_CHIP_QUEUE,
    FAR_STALL_BURST,
    FAR_STALL_LFB,
    FAR_STALL_WINDOW,  /* it sees no further reads to issue */
    FAR_STALL_THREADS, /* all its threads wait */
    FAR_STALL_TRACE,   /* the trace has no more for it */
    FAR_STALLS,
    FAR_QUEUES = FAR_STALL_WINDOW,
};

struct far_read {
    double done;
    double waited[FAR_QUEUES];
};

/* One direction. It carries a transaction at a time, first come, first served. */
struct far_lane {
    double free_at;
    double busy_since; /* without a break */
    double busy;       /* in all */
};

struct far_path {
    const struct far_options *options;
    double flight; /* the part of a read's latency in which it holds no lane */
    struct far_lane to_device, to_host;
    double *slots; /* when each entry of the chip's queue is free: a ring, oldest next */
    size_t next_slot;
    double in_flight;  /* the sum of the reads' times on the path */
    double written_at; /* when the last write has crossed */
};

/* `slots` is zeroed, and has `chip_queue` entries. On an idle path a read takes `latency`. */
void far_path_start(struct far_path *path, const struct far_options *options, double latency,
                    double *slots);

/* Sends a header and `payload` bytes, and returns when they have crossed. */
double far_path_send(const struct far_path *path, struct far_lane *lane, double now,
                     uint64_t payload);

/*
 * A load or a prefetch. Every stage keeps the order of the calls, which come in the order of time,
 * so its whole future is known at once.
 */
struct far_read far_path_read(struct far_path *path, double now);

/* The line for a descriptor, and then the word that it is complete. */
struct far_read far_path_answer(struct far_path *path, double now);

void far_path_write(struct far_path *path, double now, uint64_t lines);

/* Unlike fmax(), it needs no call. */
static inline double far_later(double a, double b)
{
    return a > b ? a : b;
}

#endif
