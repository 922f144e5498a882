/* The one loop that is both the disturber and the imitator of NVM Streaker, by Hu et al. */
#ifndef LIVE_STREAK_KERNEL_H
#define LIVE_STREAK_KERNEL_H

#include <stdbool.h>
#include <stdint.h>

enum { LINE_BYTES = 64 };

/* In lines. It is odd, so it visits every line, and too long for a prefetcher to follow. */
#define SCATTERED UINT64_C(0x9e3779b97f4a7c15)

enum disturber_access { ACCESS_LOAD, ACCESS_STORE, ACCESS_NON_TEMPORAL };
#define ACCESS_CHOICES "load|store|non-temporal"

struct kernel {
    double write_share; /* of the accesses */
    double idle_steps;  /* after each access: the paper's NOP, of about a cycle each */
    uint64_t stride;    /* in lines */
    bool waits;         /* each access waits for the one before, so its whole latency shows */
    bool bypasses;      /* writes are non-temporal, where the processor has such stores */
};

/* A thread's place in a region of zeros, which stay zeros. */
struct cursor {
    uint64_t *region;
    uint64_t lines; /* a power of two */
    uint64_t line;
};

void kernel_run(const struct kernel *kernel, struct cursor *cursor, uint64_t accesses);

#endif
