/* Everything that is not a result goes to standard error, one line at a time. */
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "cli/command.h"

int report_error(const struct error *error)
{
    fprintf(stderr, "pcmsim: %s\n", error->message);
    return (int)error->kind;
}

/* Through an error, which escapes control characters. */
PRINTF_LIKE(1, 0) static void print_line(const char *format, va_list arguments)
{
    struct error line;
    char text[sizeof line.message];
    vsnprintf(text, sizeof text, format, arguments);
    error_set(&line, ERROR_NONE, "%s", text);
    report_error(&line);
}

int report_usage(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line(format, arguments);
    va_end(arguments);
    return ERROR_USAGE;
}

void report_note(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line(format, arguments);
    va_end(arguments);
}

void report_line(const char *line)
{
    report_note("%s", line);
}

void report_warning(const char *warning)
{
    if (*warning)
        report_note("warning: %s", warning);
}

static bool same_assumption(const struct fields *a, const struct fields *b)
{
    return field_equal(fields_find(a, "assumed"), fields_find(b, "assumed")) &&
           field_equal(fields_find(a, "system"), fields_find(b, "system"));
}

void report_assumptions(const struct fields *rows, size_t count)
{
    for (size_t i = 0, first_on_trace = 0; i < count; i++) {
        if (!field_equal(fields_find(&rows[first_on_trace], "trace"),
                         fields_find(&rows[i], "trace")))
            first_on_trace = i;
        if (!*fields_text(&rows[i], "assumed"))
            continue;
        size_t unlike_from = i; /* backwards, since the row before is most often alike */
        while (unlike_from > first_on_trace && !same_assumption(&rows[unlike_from - 1], &rows[i]))
            unlike_from--;
        if (unlike_from == first_on_trace)
            report_note("warning: %s: %s: %s", fields_text(&rows[i], "trace"),
                        fields_text(&rows[i], "system"), fields_text(&rows[i], "assumed"));
    }
}

int finish_printing(int status)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    struct error error;
    error_set_errno(&error, "cannot write standard output");
    return report_error(&error);
}

int end_as_program(int wait_status)
{
    if (!WIFSIGNALED(wait_status))
        return WEXITSTATUS(wait_status);
    const int number = WTERMSIG(wait_status);
    sigset_t one;
    sigemptyset(&one);
    sigaddset(&one, number);
    (void)prctl(PR_SET_DUMPABLE, 0); /* the crash was not this process's */
    (void)signal(number, SIG_DFL);
    (void)raise(number);
    pthread_sigmask(SIG_UNBLOCK, &one, NULL);
    return 128 + number;
}
