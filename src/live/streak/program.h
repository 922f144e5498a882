/* Runs the user's program as a child, and stands in for it before the shell. */
#ifndef LIVE_STREAK_PROGRAM_H
#define LIVE_STREAK_PROGRAM_H

#include <sched.h>

#include "base/error.h"

/*
 * Gives the program's wait status or, if it could not be started, a shell's exit status for that.
 * Signals stay blocked afterwards, so that a late one does not replace the program's status.
 */
bool program_run(char *const *command, const cpu_set_t *cores, int *status, struct error *error);

#endif
