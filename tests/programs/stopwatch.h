/* A program's own view of how long it was held: wall time, less time on a core or waiting for one.
 */
#ifndef STOPWATCH_H
#define STOPWATCH_H

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static inline double read_ns(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static inline double queued_ns(void)
{
    char line[128] = "", *rest;
    FILE *file = fopen("/proc/thread-self/schedstat", "r");
    if (file && (!fgets(line, sizeof line, file) | fclose(file)))
        return 0;
    (void)strtod(line, &rest);
    return strtod(rest, NULL);
}

/* Prints `NAME WALL HELD`, in ns since this thread's last call. NULL starts it, and prints nothing.
 */
static inline void lap(const char *name)
{
    static _Thread_local double last_wall, last_busy;
    const double wall = read_ns(CLOCK_MONOTONIC);
    const double busy = read_ns(CLOCK_THREAD_CPUTIME_ID) + queued_ns();
    if (name)
        fprintf(stderr, "%s %.0f %.0f\n", name, wall - last_wall,
                wall - last_wall - (busy - last_busy));
    last_wall = wall;
    last_busy = busy;
}

#endif
