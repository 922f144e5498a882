/* Evicts frame FRAME, unless $WAYWARD tells it to misbehave in a sweep. */
#include <pcmsim/policy.h>

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifndef FRAME
#define FRAME 0
#endif

static pcmsim_frame victim(void *self, const pcmsim_memory *memory, pcmsim_page incoming)
{
    (void)self;
    (void)incoming;
    const char *way = getenv("WAYWARD");
    if (!way || memory->frames != 10)
        return FRAME;
    if (strcmp(way, "kill-the-sweep") == 0)
        kill(getppid(), SIGKILL);
    if (strcmp(way, "exit") == 0)
        _exit(0);
    if (strcmp(way, "invalid") == 0)
        return memory->frames;
    abort();
}

PCMSIM_POLICY(wayward) = {.name = "wayward", .victim = victim};
