#include "systems/job.h"

static bool parse_device(const char *text, void *member, struct error *error)
{
    return device_parse(text, member, error);
}

static void describe_device(const void *member, struct fields *fields)
{
    device_describe(member, fields);
}

static bool parse_system(const char *text, void *member, struct error *error)
{
    return system_parse(text, member, error);
}

static const struct setting machine_settings[] = {
    {.name = "device",
     .type = SETTING_CUSTOM,
     .offset = offsetof(struct job, device),
     .initial = "pcm",
     .value_name = "NAME[:k=v...]",
     .parse = parse_device,
     .describe = describe_device,
     .help = "latencies, energies and endurance; see below"},
    {.name = "system",
     .type = SETTING_CUSTOM,
     .offset = offsetof(struct job, system),
     .initial = "swap",
     .value_name = "NAME[:k=v...]",
     .parse = parse_system,
     .help = "how the PCM is used; see below"},
    {0},
};

const struct job_part job_parts[JOB_PARTS] = {
    {"Reading the trace", trace_settings, offsetof(struct job, input)},
    {"The machine", machine_settings, 0},
    {"Swap", geometry_settings, offsetof(struct job, geometry)},
    {NULL, swap_settings, offsetof(struct job, swap)},
};

void job_describe(const struct job *job, struct fields *row)
{
    for (size_t i = 0; i < JOB_PARTS; i++)
        settings_describe(job_parts[i].settings, (const char *)job + job_parts[i].offset, row);
}
