/* The paper's parameter layer: what the machine is, and where each side runs. It sets nothing. */
#ifndef LIVE_STREAK_HOST_H
#define LIVE_STREAK_HOST_H

#include <sched.h>

#include "base/error.h"

enum { NO_NODE = -1 };

struct host {
    cpu_set_t program_cores, disturber_cores;
    int home_node, remote_node; /* the DRAM and the NVM; both are NO_NODE unless there are two */
    char summary[320];
};

/* Of the cores and nodes that this process may use. */
bool host_find(struct host *host, struct error *error);

/* The same for the machine whose /sys, /proc and /run are under `root`. `nodes` has a bit each. */
bool host_describe(const char *root, const cpu_set_t *cores, unsigned long nodes, struct host *host,
                   struct error *error);

/* The memory that this thread touches from now on, and its children's, comes from `node`. */
bool host_take_memory_from(int node, struct error *error);

#endif
