/* Starts Valgrind, with the tool, on the user's program. */
#ifndef RECORD_LAUNCH_H
#define RECORD_LAUNCH_H

#include <signal.h>
#include <sys/types.h>

#include "record/recorder.h"

/* Checks that the command can be run, and that the trace would replace none of its files. */
bool launch_check(const struct record_options *options, struct record_outcome *outcome,
                  struct error *error);

/* The program starts with the signal mask `mask`, and the tool inherits `socket`. */
bool launch(const struct record_options *options, int socket, const sigset_t *mask, pid_t *pid,
            struct error *error);

#endif
