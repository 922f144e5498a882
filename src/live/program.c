#include "live/program.h"

#include <errno.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "live/task.h"

static _Noreturn void become(char *const *command, int socket, const sigset_t *mask)
{
    char go;
    if (read(socket, &go, 1) == 1) {
        sigprocmask(SIG_SETMASK, mask, NULL);
        execvp(*command, command);
        const int cause = errno;
        (void)send(socket, &cause, sizeof cause, MSG_NOSIGNAL);
    }
    _exit(STATUS_CANNOT_RUN);
}

bool program_fork(struct program *program, char *const *command, bool dies_with_us,
                  struct error *error)
{
    *program = (struct program){.name = *command, .status = STATUS_CANNOT_RUN};
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return FAIL_ERRNO(error, "cannot run %s", *command);
    sigset_t all, mask;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &mask);
    /* If it were ignored, the exit status would be lost. */
    struct sigaction on_child;
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_DFL}, &on_child);

    program->socket = ends[0];
    program->pid = fork();
    if (program->pid == 0) {
        close(ends[0]);
        sigaction(SIGCHLD, &on_child, NULL);
        (void)prctl(PR_SET_PDEATHSIG, dies_with_us ? SIGKILL : 0);
        become(command, ends[1], &mask);
    }
    const bool forked = program->pid > 0 || FAIL_ERRNO(error, "cannot run %s", *command);
    close(ends[1]);
    return forked;
}

void program_release(const struct program *program, bool runs)
{
    if (runs) {
        (void)send(program->socket, "", 1, MSG_NOSIGNAL);
    } else {
        close(program->socket);
        waitpid(program->pid, NULL, 0);
    }
}

void program_relay(const struct program *program, const siginfo_t *signal)
{
    /* A key at the terminal, or the program's own kill(0), has reached it already. */
    if (signal->si_signo != SIGCHLD &&
        (signal->si_code == SI_KERNEL ? signal->si_signo == SIGHUP
                                      : signal->si_pid != program->pid))
        kill(program->pid, signal->si_signo);
}

static bool is_left_stopped(pid_t pid)
{
    const struct task_status status = task_status(pid);
    return (status.state == 'T' || status.state == 't') &&
           !(status.pending & (SIGNAL_BIT(SIGCONT) | SIGNAL_BIT(SIGKILL)));
}

/* A stopped process cannot see that its child alone was continued, so another has to wake it. */
static _Noreturn void watch_over(pid_t program, pid_t parent)
{
    (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
    while (getppid() == parent) {
        nanosleep(&(struct timespec){.tv_nsec = 100000000}, NULL);
        if (!is_left_stopped(program))
            kill(parent, SIGCONT);
    }
    _exit(0);
}

void program_mirror_stop(const struct program *program, int signal)
{
    const pid_t self = getpid();
    const pid_t watcher = fork();
    if (watcher == 0)
        watch_over(program->pid, self);
    sigset_t one;
    sigemptyset(&one);
    sigaddset(&one, signal);
    (void)raise(signal);
    pthread_sigmask(SIG_UNBLOCK, &one, NULL);
    pthread_sigmask(SIG_BLOCK, &one, NULL);
    if (watcher > 0 && kill(watcher, SIGKILL) == 0)
        waitpid(watcher, NULL, 0);
    /* After `fg`, or the watcher's call, the program has had a SIGCONT of its own. */
    sigemptyset(&one);
    sigaddset(&one, SIGCONT);
    if (sigtimedwait(&one, NULL, &(struct timespec){0}) > 0 && is_left_stopped(program->pid))
        kill(program->pid, SIGCONT);
}

bool program_ended(struct program *program, int wait_status, struct error *error)
{
    int cause = 0;
    const bool failed = recv(program->socket, &cause, sizeof cause, MSG_DONTWAIT) > 0;
    close(program->socket);
    program->status = !failed           ? wait_status
                      : cause == ENOENT ? STATUS_NOT_FOUND
                                        : STATUS_CANNOT_RUN;
    errno = cause;
    return !failed || FAIL_ERRNO(error, "cannot run %s", program->name);
}
