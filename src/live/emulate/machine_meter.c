#include "live/emulate/machine_meter.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/alloc.h"
#include "live/emulate/meter.h"

enum { LINE_SIZE = 4096 };

static bool read_line(const char *folder, const char *unit, const char *file, char line[LINE_SIZE])
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s/%s", folder, unit, file);
    FILE *stream = fopen(path, "re");
    if (!stream)
        return false;
    const bool has_line = fgets(line, LINE_SIZE, stream) != NULL;
    fclose(stream);
    return has_line;
}

/* `cpus` is a list such as "0-3,8". */
static bool open_on(struct machine_meter *machine, const struct meter_event *event, char *cpus,
                    struct error *error)
{
    do {
        const long first = strtol(cpus, &cpus, 10);
        const long last = *cpus == '-' ? strtol(cpus + 1, &cpus, 10) : first;
        for (long cpu = first; cpu <= last; cpu++) {
            if (!reserve(&machine->meters, &machine->capacity, machine->count + 1, sizeof(int),
                         error))
                return false;
            const int meter = meter_open_cpu(event, (int)cpu, error);
            if (meter < 0)
                return false;
            machine->meters[machine->count++] = meter;
        }
    } while (*cpus++ == ',');
    return true;
}

static bool open_everywhere(struct machine_meter *machine, const struct meter_event *event,
                            struct error *error)
{
    char cpus[LINE_SIZE];
    if (!read_line("/sys/devices/system", "cpu", "online", cpus))
        return FAIL_ERRNO(error, "cannot read /sys/devices/system/cpu/online");
    return open_on(machine, event, cpus, error);
}

/* A unit outside the cores names one processor of each socket. More would count events twice. */
static bool open_unit(struct machine_meter *machine, struct meter_event event, const char *sources,
                      const char *unit, struct error *error)
{
    char line[LINE_SIZE];
    if (!read_line(sources, unit, "type", line))
        return FAIL_ERRNO(error, "cannot read %s/%s/type", sources, unit);
    event.type = (uint32_t)strtoul(line, NULL, 10);
    return read_line(sources, unit, "cpumask", line) ? open_on(machine, &event, line, error)
                                                     : open_everywhere(machine, &event, error);
}

/* uncore_imc_0 is a unit of the kind uncore_imc, and uncore_imc_free_running_0 is not. */
static bool is_of_kind(const char *unit, const char *kind, size_t length)
{
    if (strncmp(unit, kind, length) != 0)
        return false;
    const char *rest = unit + length;
    return !*rest || (*rest == '_' && !rest[1 + strspn(rest + 1, "0123456789")]);
}

static bool open_units(struct machine_meter *machine, const struct meter_event *event,
                       const char *sources, const char *kind, size_t length, struct error *error)
{
    DIR *folder = opendir(sources);
    if (!folder)
        return FAIL_ERRNO(error, "cannot read %s", sources);
    bool ok = true;
    for (const struct dirent *unit; ok && (unit = readdir(folder));)
        if (is_of_kind(unit->d_name, kind, length))
            ok = open_unit(machine, *event, sources, unit->d_name, error);
    closedir(folder);
    return ok && (machine->count > 0 || FAIL(error, "%s has no %.*s", sources, (int)length, kind));
}

bool machine_meter_open(struct machine_meter *machine, const char *name, const char *sources,
                        struct error *error)
{
    const char *slash = strchr(name, '/');
    struct meter_event event;
    return meter_parse(slash ? slash + 1 : name, &event, error) &&
           (slash ? open_units(machine, &event, sources, name, (size_t)(slash - name), error)
                  : open_everywhere(machine, &event, error)) &&
           meters_try(machine->meters, machine->count, error);
}

double machine_meter_read(const struct machine_meter *machine)
{
    return meters_read(machine->meters, machine->count);
}

void machine_meter_close(struct machine_meter *machine)
{
    for (size_t i = 0; i < machine->count; i++)
        close(machine->meters[i]);
    free(machine->meters);
    *machine = (struct machine_meter){0};
}
