/* Runs the user's program beside the disturbers. */
#ifndef LIVE_STREAK_RUN_H
#define LIVE_STREAK_RUN_H

#include <sched.h>

#include "base/error.h"

/* Gives the program's wait status or, if it could not be started, a shell's exit status for that.
 */
bool run_on_cores(char *const *command, const cpu_set_t *cores, int *status, struct error *error);

#endif
