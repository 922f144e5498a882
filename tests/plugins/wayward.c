/* Evicts frame FRAME, unless $WAYWARD tells it to misbehave in a sweep. */
#include <pcmsim/policy.h>

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#ifndef FRAME
#define FRAME 0
#endif

__attribute__((constructor)) static void load(void)
{
    const char *way = getenv("WAYWARD");
    if (way && strcmp(way, "crash-on-loading") == 0)
        abort();
    if (way && strcmp(way, "exit-on-loading") == 0)
        _exit(0);
}

static pcmsim_frame victim(void *self, const pcmsim_memory *memory, pcmsim_page incoming)
{
    (void)self;
    (void)incoming;
    const char *way = getenv("WAYWARD");
    if (!way || memory->frames != 10)
        return FRAME;
    if (strcmp(way, "kill-the-sweep") == 0)
        kill(getppid(), SIGKILL);
    if (strcmp(way, "wait") == 0) {
        close(creat("waiting", S_IRUSR | S_IWUSR));
        while (access("go", F_OK) != 0)
            usleep(1000);
        return FRAME;
    }
    if (strcmp(way, "exit") == 0)
        _exit(0);
    if (strcmp(way, "invalid") == 0)
        return memory->frames;
    abort();
}

PCMSIM_POLICY(wayward) = {.name = "wayward", .victim = victim};
