/* What /proc tells of a thread. A thread that has gone gives zeros. */
#ifndef LIVE_TASK_H
#define LIVE_TASK_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#define SIGNAL_BIT(number) (UINT64_C(1) << (-1 + (number)))

struct task_status {
    char state;       /* R if it runs or waits for a core, T or t if it is stopped */
    uint64_t sleeps;  /* how often it has given up its core, ptrace stops included */
    uint64_t pending; /* the SIGNAL_BIT() of each signal that waits for it */
    uint64_t blocked;
};

struct task_status task_status(pid_t thread);

/* In ns. Those of a thread that is on a core can be a timer tick old. */
struct task_times {
    double running;
    double queued;
};

struct task_times task_times(pid_t thread);

/* The number of the system call at which a traced thread has stopped, or -1. */
long task_system_call(pid_t thread);

/* Where a process that has stopped at exec has its count of arguments, or 0. */
uint64_t task_stack_start(pid_t process);

#endif
