#include "live/task.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct proc_file {
    char text[16384]; /* `status` grows with the numbers of groups and of processors */
};

static const char *read_proc(pid_t thread, const char *name, struct proc_file *file)
{
    char path[64];
    (void)snprintf(path, sizeof path, "/proc/%d/task/%d/%s", thread, thread, name);
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    const ssize_t size = descriptor < 0 ? 0 : read(descriptor, file->text, sizeof file->text - 1);
    file->text[size > 0 ? size : 0] = '\0';
    if (descriptor >= 0)
        close(descriptor);
    return file->text;
}

static const char *after(const char *text, const char *label)
{
    const char *found = strstr(text, label);
    return found ? found + strlen(label) : "";
}

struct task_status task_status(pid_t thread)
{
    struct proc_file file;
    const char *text = read_proc(thread, "status", &file);
    return (struct task_status){
        .state = *after(text, "\nState:\t"),
        .sleeps = strtoull(after(text, "\nvoluntary_ctxt_switches:"), NULL, 10),
        .pending = strtoull(after(text, "\nSigPnd:"), NULL, 16) |
                   strtoull(after(text, "\nShdPnd:"), NULL, 16),
        .blocked = strtoull(after(text, "\nSigBlk:"), NULL, 16),
    };
}

struct task_times task_times(pid_t thread)
{
    struct proc_file file;
    char *rest;
    const uint64_t running = strtoull(read_proc(thread, "schedstat", &file), &rest, 10);
    return (struct task_times){(double)running, (double)strtoull(rest, NULL, 10)};
}

long task_system_call(pid_t thread)
{
    struct proc_file file;
    char *rest;
    const long number = strtol(read_proc(thread, "syscall", &file), &rest, 10);
    return rest == file.text ? -1 : number;
}

uint64_t task_stack_start(pid_t process)
{
    enum { NAME_FIELD = 2, STACK_FIELD = 28 };
    struct proc_file file;
    const char *space = strrchr(read_proc(process, "stat", &file), ')'); /* a name has any bytes */
    for (int field = NAME_FIELD; space && field < STACK_FIELD; field++)
        space = strchr(space + 1, ' ');
    return space ? strtoull(space, NULL, 10) : 0;
}
