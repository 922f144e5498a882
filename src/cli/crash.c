#include "cli/crash.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/alloc.h"

/* Made beforehand, since a signal handler can do little. */
static struct error last_words;

static void report_crash(int signal_number)
{
    (void)signal_number;
    (void)!write(STDERR_FILENO, last_words.message, strlen(last_words.message));
    (void)!write(STDERR_FILENO, "\n", 1);
    _exit(ERROR_INPUT);
}

static void catch_crashes(void)
{
    static const int fatal[] = {SIGSEGV, SIGFPE, SIGILL, SIGTRAP, SIGABRT};
    static char spare_stack[1 << 16]; /* for a recursion without end */
    sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, NULL);
    const struct sigaction action = {.sa_handler = report_crash, .sa_flags = SA_ONSTACK};
    for (size_t i = 0; i < COUNT_OF(fatal); i++) {
        struct sigaction before; /* a sanitizer's handler has more to tell */
        if (sigaction(fatal[i], NULL, &before) == 0 && before.sa_handler == SIG_DFL)
            sigaction(fatal[i], &action, NULL);
    }
}

void blame_crashes_on_plugins(const struct jobs *jobs)
{
    char plugins[512] = "";
    for (const struct job *job = jobs->items; job < jobs->items + jobs->count; job++) {
        const size_t length = job_plugin_length(job);
        const size_t used = strlen(plugins);
        if (length && !memmem(plugins, used, job->swap.policy.spec, length))
            snprintf(plugins + used, sizeof plugins - used, "%s%.*s", used ? " or " : "",
                     (int)length, job->swap.policy.spec);
    }
    if (!*plugins)
        return;
    error_set(&last_words, ERROR_INPUT,
              "pcmsim: the replay crashed, most likely in the plugin %s; try `pcmsim check-policy`",
              plugins);
    catch_crashes();
}
