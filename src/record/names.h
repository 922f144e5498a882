/* The names of the traces of one recording. */
#ifndef RECORD_NAMES_H
#define RECORD_NAMES_H

#include <stdint.h>
#include <sys/types.h>

#include "base/error.h"

/*
 * A new string, or NULL. `path` is what the user named, and `pid` is 0 for the first process.
 * `pid_reuses` earlier children had the same pid. `exec` is N for the process's Nth program, or 0
 * for its last.
 */
char *trace_name_of(const char *path, pid_t pid, unsigned pid_reuses, uint64_t exec,
                    struct error *error);

#endif
