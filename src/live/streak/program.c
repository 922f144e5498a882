#include "live/streak/program.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CANNOT_RUN = 126, NOT_FOUND = 127 };

/* What the program inherits, and this process must change for itself. */
struct inheritance {
    sigset_t mask;
    struct sigaction on_child;
    pid_t parent;
};

/* In the child. It returns only on failure. */
static void become(char *const *command, const cpu_set_t *cores, const struct inheritance *from)
{
    /* SIGKILL cannot be passed on, and a program that ran on undisturbed would mislead. */
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != from->parent ||
        sched_setaffinity(0, sizeof *cores, cores) != 0)
        return;
    sigaction(SIGCHLD, &from->on_child, NULL);
    sigprocmask(SIG_SETMASK, &from->mask, NULL);
    execvp(*command, command);
}

/* Returns -1 and sets errno on failure. */
static pid_t start(char *const *command, const cpu_set_t *cores, const struct inheritance *from)
{
    int ends[2], cause = 0;
    if (pipe2(ends, O_CLOEXEC) != 0)
        return -1;
    const pid_t child = fork();
    if (child == 0) {
        become(command, cores, from);
        cause = errno;
        _exit(write(ends[1], &cause, sizeof cause) > 0 ? CANNOT_RUN : NOT_FOUND);
    }
    if (child < 0)
        cause = errno;
    close(ends[1]);
    if (read(ends[0], &cause, sizeof cause) > 0)
        waitpid(child, NULL, 0);
    close(ends[0]);
    errno = cause;
    return cause ? -1 : child;
}

/* The shell then sees the job stop, and the disturbers stop too. */
static void stop_as(int number)
{
    sigset_t one;
    sigemptyset(&one);
    sigaddset(&one, number);
    (void)raise(number);
    pthread_sigmask(SIG_UNBLOCK, &one, NULL);
    pthread_sigmask(SIG_BLOCK, &one, NULL);
}

static int follow(pid_t child, const sigset_t *all)
{
    for (;;) {
        siginfo_t info;
        int status;
        const int number = sigwaitinfo(all, &info);
        if (number == SIGCHLD && waitpid(child, &status, WNOHANG | WUNTRACED) == child) {
            if (!WIFSTOPPED(status))
                return status;
            stop_as(WSTOPSIG(status));
        } else if (number > 0 && number != SIGCHLD) {
            /* A key at the terminal, or the program's own kill(0), has reached it already. */
            if (info.si_code == SI_KERNEL ? number == SIGHUP : info.si_pid != child)
                kill(child, number);
        }
    }
}

bool program_run(char *const *command, const cpu_set_t *cores, int *status, struct error *error)
{
    struct inheritance from = {.parent = getpid()};
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &from.mask);
    /* If it were ignored, the exit status would be lost. */
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_DFL}, &from.on_child);

    const pid_t child = start(command, cores, &from);
    if (child < 0) {
        *status = errno == ENOENT ? NOT_FOUND : CANNOT_RUN;
        return FAIL_ERRNO(error, "cannot run %s", *command);
    }
    *status = follow(child, &all);
    return true;
}
