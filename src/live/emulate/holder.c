/*
 * The papers stop a program with SIGSTOP. That makes an idle thread's epoll_wait() fail, runs
 * SIGCONT handlers, shows in a parent's waitpid(), and leaves the program stopped if the emulator
 * is killed. A ptrace stop holds one thread, shows nowhere, and ends when the tracer does.
 */
#include "live/emulate/holder.h"

#include <fcntl.h>
#include <math.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/cores.h"
#include "base/path.h"
#include "live/program.h"

/* Times are in ns. */
#define STOP_SETTLING 20e6 /* lets the rest of a job take its Ctrl-Z before the tracer stops */
#define SAME_SIGNAL 1e9    /* within this, one sender's two signals are one sent to the job */
#define WAIT_NOTICE 2e9    /* children may outlive the program this long before the user is told */

/* Of one signal: the latest that this process took, and the latest that the program was sent. */
struct copies {
    pid_t our_sender, program_sender;
    double delivered_at;
};

struct holder {
    struct program program;
    struct threads threads;
    bool has_ended; /* the first process has */
    int wait_status;
    int stop_signal;
    double mirror_at; /* INFINITY unless there is a stop to mirror */
    double notice_at; /* INFINITY unless there is a wait to explain */
    struct copies signals[NSIG];
};

/* A release is only as exact as this process's waking. The program keeps its own settings. */
static void ask_to_wake_promptly(void)
{
    /* The kernel's struct sched_attr, which older C libraries lack. Linux 6.12 heeds `slice`. */
    const struct {
        uint32_t size, policy;
        uint64_t flags;
        int32_t nice;
        uint32_t priority;
        uint64_t slice, deadline, period;
    } attributes = {
        .size = sizeof attributes, .nice = getpriority(PRIO_PROCESS, 0), .slice = 100000};
    (void)syscall(SYS_sched_setattr, 0, &attributes, 0);
    (void)prctl(PR_SET_TIMERSLACK, 1);
}

/* So that the other end of a pipe sees when the program closes it. */
static void give_up_streams(void)
{
    const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    if (nothing < 0)
        return;
    dup2(nothing, STDIN_FILENO);
    dup2(nothing, STDOUT_FILENO);
    close(nothing);
}

/* A signal that was sent to the whole job needs no relay. Either copy may be seen first. */
static bool program_has_own_copy(const struct holder *holder, int signal)
{
    const struct copies *copies = &holder->signals[signal];
    return copies->program_sender == copies->our_sender &&
           clock_ns() - copies->delivered_at < SAME_SIGNAL;
}

/* Returns the signal to deliver, or 0. */
static int take_delivery(struct holder *holder, int signal, pid_t sender)
{
    threads_note_signal(&holder->threads, signal);
    if (sender == getpid())
        return program_has_own_copy(holder, signal) ? 0 : signal;
    holder->signals[signal].program_sender = sender;
    holder->signals[signal].delivered_at = clock_ns();
    return signal;
}

static void take_stop(struct holder *holder, pid_t id, struct stop stop)
{
    const bool is_program = threads_process_of(&holder->threads, id) == holder->program.pid ||
                            id == holder->program.pid;
    if (is_program && stop.kind == STOP_SIGNAL) {
        stop.value = take_delivery(holder, stop.value, stop.sender);
    } else if (is_program && stop.kind == STOP_GROUP) {
        holder->stop_signal = stop.value;
        holder->mirror_at = clock_ns() + STOP_SETTLING;
    } else if (is_program && stop.kind == STOP_INTERRUPT) {
        holder->mirror_at = INFINITY;
    }
    threads_stopped(&holder->threads, id, stop);
}

/* Returns false once every thread has ended. */
static bool take_events(struct holder *holder)
{
    for (;;) {
        int status;
        const pid_t id = waitpid(-1, &status, WNOHANG | __WALL);
        if (id <= 0)
            return id == 0;
        if (WIFSTOPPED(status)) {
            take_stop(holder, id, tracing_stop_of(id, status));
            continue;
        }
        threads_ended(&holder->threads, id);
        if (id == holder->program.pid && !holder->has_ended) {
            holder->has_ended = true;
            holder->wait_status = status;
            holder->mirror_at = INFINITY;
            holder->notice_at = clock_ns() + WAIT_NOTICE;
        }
    }
}

/* Returns false if the user wants to wait no longer for the program's children. */
static bool take_signal(struct holder *holder, const siginfo_t *signal)
{
    const int number = signal->si_signo;
    threads_note_signal(&holder->threads, number);
    if (holder->has_ended)
        return number != SIGINT && number != SIGTERM && number != SIGQUIT && number != SIGHUP;
    holder->signals[number].our_sender = signal->si_pid;
    if (!program_has_own_copy(holder, number))
        program_relay(&holder->program, signal);
    return true;
}

static bool wait_for_signal(double until, siginfo_t *signal)
{
    const int64_t ns = (int64_t)fmax(0, until - clock_ns());
    sigset_t all;
    sigfillset(&all);
    return sigtimedwait(&all, signal, &(struct timespec){ns / 1000000000, ns % 1000000000}) > 0;
}

/* A SIGSTOP that spared this process spared the program's children too, and they need a tracer. */
static void mirror_stop(struct holder *holder)
{
    holder->mirror_at = INFINITY;
    if (holder->stop_signal == SIGSTOP &&
        !threads_all_belong_to(&holder->threads, holder->program.pid))
        return;
    threads_suspend(&holder->threads);
    program_mirror_stop(&holder->program, holder->stop_signal);
}

static void follow(struct holder *holder, double epoch, notify_function *notify)
{
    double epoch_end = clock_ns() + epoch;
    for (double wake_at = 0;;) {
        siginfo_t signal;
        const bool has_signal = wait_for_signal(wake_at, &signal);
        if (!take_events(holder))
            return;
        threads_release(&holder->threads);
        if (has_signal && !take_signal(holder, &signal))
            return;

        const double now = clock_ns();
        if (now >= epoch_end) {
            threads_end_epoch(&holder->threads);
            epoch_end = clock_ns() + epoch;
        }
        if (now >= holder->notice_at) {
            notify("the program has ended; still holding its children (Ctrl-C lets them go)");
            holder->notice_at = INFINITY;
        }
        if (now >= holder->mirror_at)
            mirror_stop(holder);
        wake_at = fmin(threads_release(&holder->threads), fmin(epoch_end, holder->mirror_at));
    }
}

bool hold_program(char *const *command, struct source *source, double epoch,
                  notify_function *notify, struct holder_outcome *outcome, struct error *error)
{
    struct holder holder = {.threads = {.source = source, .cores = count_cores()},
                            .mirror_at = INFINITY,
                            .notice_at = INFINITY};
    bool ok = program_fork(&holder.program, command, false, error);
    if (ok) {
        ok = tracing_seize(holder.program.pid, error);
        ask_to_wake_promptly();
        raise_file_limit(); /* each counter of each thread takes a descriptor */
        give_up_streams();
        program_release(&holder.program, ok);
    }
    const double start = clock_ns();
    if (ok) {
        follow(&holder, epoch, notify);
        threads_close(&holder.threads);
        ok = program_ended(&holder.program, holder.wait_status, error);
    }
    *outcome =
        (struct holder_outcome){holder.program.status, clock_ns() - start, holder.threads.payments};
    return ok;
}
