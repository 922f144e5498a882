/* Runs the user's program as a child, and stands in for it before the shell. */
#ifndef LIVE_PROGRAM_H
#define LIVE_PROGRAM_H

#include <signal.h>

#include "base/error.h"

struct program {
    pid_t pid;
    const char *name;
    int socket; /* lets the child go on, and brings back the cause if its exec fails */
    int status; /* its wait status or, after a failure here, a shell's exit status for that */
};

/*
 * Makes a child that waits for program_release(). With `dies_with_us`, it gets SIGKILL when this
 * process ends. Every signal is blocked here from now on, so that a late one cannot replace the
 * program's status: take them with sigwaitinfo().
 */
bool program_fork(struct program *program, char *const *command, bool dies_with_us,
                  struct error *error);

/* The child calls exec, or with `runs` false it just ends. */
void program_release(const struct program *program, bool runs);

/* Passes on a signal that this process took, unless the program is known to have it too. */
void program_relay(const struct program *program, const siginfo_t *signal);

/* Stops this process as the program has stopped, until either of them is told to continue. */
void program_mirror_stop(const struct program *program, int signal);

/* Call it with the program's last wait status. Fails if the exec did. */
bool program_ended(struct program *program, int wait_status, struct error *error);

#endif
