#include "record/names.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/alloc.h"
#include "base/path.h"

/* The length of `path` without its extension. */
static int stem_length(const char *path)
{
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    return (int)(dot && dot != name ? (size_t)(dot - path) : strlen(path));
}

char *trace_name_of(const char *path, pid_t pid, unsigned pid_reuses, uint64_t exec,
                    struct error *error)
{
    char process[32] = "";
    char program[32] = "";
    if (pid_reuses > 0)
        (void)snprintf(process, sizeof process, ".%d-%u", pid, pid_reuses + 1);
    else if (pid != 0)
        (void)snprintf(process, sizeof process, ".%d", pid);
    if (exec > 0)
        (void)snprintf(program, sizeof program, ".exec%" PRIu64, exec);
    const int stem = stem_length(path);
    return string_printf(error, "%.*s%s%s%s", stem, path, process, program, path + stem);
}
