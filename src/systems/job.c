#include "systems/job.h"

#include <assert.h>

#include "trace/cache_config.h"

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

static const struct setting warmup_settings[] = {
    {.name = "warmup",
     .type = SETTING_COUNT,
     .offset = offsetof(struct job, warmup),
     .initial = "0",
     .max = 1e18,
     .help = "replay the first N references, but count only what follows"},
    {0},
};

const struct job_part job_parts[JOB_PARTS] = {
    {"Reading the trace", trace_settings, offsetof(struct job, input), true},
    {NULL, cache_settings, offsetof(struct job, input.caches), true},
    {NULL, warmup_settings, 0, true},
    {"The machine", machine_settings, 0, false},
    {"Swap", geometry_settings, offsetof(struct job, geometry), false},
    {NULL, swap_settings, offsetof(struct job, swap), false},
};

bool job_check(const struct job *job, struct error *error)
{
    if (job->input.limit && job->warmup >= job->input.limit)
        return FAIL_USAGE(error, "the limit includes the warm-up, and leaves nothing to count");
    assert(job->system.type); /* it has a default */
    return trace_options_check(&job->input, error) && job->system.type->check(job, error);
}

void job_describe(const struct job *job, struct fields *row)
{
    for (size_t i = 0; i < JOB_PARTS; i++)
        settings_describe(job_parts[i].settings, (const char *)job + job_parts[i].offset, row);

    struct trace_header filtered;
    cache_config_describe(&job->input.caches, filtered.cache, sizeof filtered.cache);
    fields_add_text(row, "filter_caches", job->input.filter ? filtered.cache : NULL);
}
