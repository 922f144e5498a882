#include "live/streak/run.h"

#include <sys/wait.h>

#include "live/program.h"

/* Returns the last wait status. While the program is stopped, so are the disturbers. */
static int follow(const struct program *program)
{
    sigset_t all;
    sigfillset(&all);
    for (;;) {
        siginfo_t signal;
        int status;
        if (sigwaitinfo(&all, &signal) > 0)
            program_relay(program, &signal);
        if (waitpid(program->pid, &status, WNOHANG | WUNTRACED) != program->pid)
            continue;
        if (!WIFSTOPPED(status))
            return status;
        program_mirror_stop(program, WSTOPSIG(status));
    }
}

bool run_on_cores(char *const *command, const cpu_set_t *cores, int *status, struct error *error)
{
    /* SIGKILL cannot be passed on, and a program that ran on undisturbed would mislead. */
    struct program program;
    bool ok = program_fork(&program, command, true, error);
    if (ok) {
        ok = sched_setaffinity(program.pid, sizeof *cores, cores) == 0 ||
             FAIL_ERRNO(error, "cannot place %s on its cores", *command);
        program_release(&program, ok);
    }
    ok = ok && program_ended(&program, follow(&program), error);
    *status = program.status;
    return ok;
}
