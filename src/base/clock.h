/* The system's clocks. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

#include <time.h>

/* 0 for a clock that cannot be read, such as that of a process that has gone. */
static inline double clock_seconds(clockid_t clock)
{
    struct timespec now;
    return clock_gettime(clock, &now) == 0 ? (double)now.tv_sec + (double)now.tv_nsec * 1e-9 : 0;
}

/* The monotonic clock. */
static inline double clock_ns(void)
{
    return clock_seconds(CLOCK_MONOTONIC) * 1e9;
}

#endif
