/* The real machine. Disturbers are threads, so they cannot outlive the process. */
#ifndef LIVE_STREAK_RIG_H
#define LIVE_STREAK_RIG_H

#include "live/streak/host.h"
#include "live/streak/measure.h"

struct rig_options {
    enum disturber_access access;
    uint64_t region; /* bytes, a power of two; 0 goes by the last cache */
};

struct rig;

/* Keeps the calling thread, which imitates, on one core, and its memory on the remote node. */
struct rig *rig_open(const struct host *host, const struct rig_options *options,
                     struct error *error);

struct machine rig_machine(struct rig *rig);

/* Ends the measuring, frees the program's cores and memory, and leaves one disturber at work. */
void rig_disturb(struct rig *rig, double idle_steps);

/* The mean level since then. */
double rig_level_so_far(const struct rig *rig);

void rig_close(struct rig *rig);

#endif
