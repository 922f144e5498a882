/* The program's threads, each of which is held until it has paid what its source says is due. */
#ifndef LIVE_EMULATE_THREADS_H
#define LIVE_EMULATE_THREADS_H

#include "live/emulate/tracing.h"

/* Summed over the threads. Times are in ns, here and below. */
struct payments {
    double due;
    double paid;
    double paid_at_exit;
    double worst_lateness; /* of a release */
    double processor_time;
    uint64_t holds;
    uint64_t threads;
    uint64_t epochs;
    uint64_t crowded_epochs; /* in which more threads were busy or held than there are cores */
    bool is_cut_short;       /* the program was told to end, so it did not do all of its work */
    struct error failure;    /* why some thread could not be followed, if one could not */
};

/* Starts zeroed but for the first two members. */
struct threads {
    struct source *source;
    size_t cores;
    struct thread *table;
    struct payments payments;
};

/* Takes a stop. The thread stands still at least until the next threads_release(). */
void threads_stopped(struct threads *threads, pid_t id, struct stop stop);

/* 0 for a thread that has not stopped yet. */
pid_t threads_process_of(const struct threads *threads, pid_t id);

bool threads_all_belong_to(const struct threads *threads, pid_t process);

void threads_ended(struct threads *threads, pid_t id);

/* Interrupts each running thread that is in debt. */
void threads_end_epoch(struct threads *threads);

/* Ends the holds that are over. Returns when the next one will be, or INFINITY. */
double threads_release(struct threads *threads);

/* For a signal that tells the program to end, writes off every debt so that it can. */
void threads_note_signal(struct threads *threads, int signal);

/* Call it before this process stops. Ends every hold, and counts none of the time that follows. */
void threads_suspend(struct threads *threads);

/* Completes `payments`. Threads that are left run on when this process ends. */
void threads_close(struct threads *threads);

#endif
