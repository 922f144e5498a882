/* Runs a program under ptrace, and holds each of its threads for as long as a source says. */
#ifndef LIVE_EMULATE_HOLDER_H
#define LIVE_EMULATE_HOLDER_H

#include "live/emulate/threads.h"

struct holder_outcome {
    int status;     /* the program's wait status or, after a failure, a shell's exit status */
    double elapsed; /* ns */
    struct payments payments;
};

/*
 * Returns when the program and its descendants have ended; `epoch` is in ns. Afterwards, this
 * process has every signal blocked, and no standard input or output.
 */
bool hold_program(char *const *command, struct source *source, double epoch,
                  notify_function *notify, struct holder_outcome *outcome, struct error *error);

#endif
