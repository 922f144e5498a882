#include "live/streak/train.h"

#include "base/cores.h"
#include "replay/replay.h"
#include "systems/direct/misses.h"

/* A point whose interval is wider than this share of its AMAC is unstable, and is dropped. */
#define WIDEST_INTERVAL 0.2

enum { SHARES = 5, PACES = 5, KERNELS = SHARES * PACES, MOST_POINTS = 2 * KERNELS * RUNGS };

static struct kernel nth_kernel(size_t n)
{
    static const double idle_steps[PACES] = {0, 100, 400, 1600, 12800};
    struct kernel kernel = latency_imitator.kernel;
    kernel.write_share = (double)(n % SHARES) / (SHARES - 1);
    kernel.idle_steps = idle_steps[n / SHARES];
    return kernel;
}

static struct miss_rates rates_of(double miss_rate, double write_share)
{
    return (struct miss_rates){miss_rate * (1 - write_share), miss_rate * write_share};
}

/* Every access misses, a write leaves a dirty line to evict, and an idle step is an instruction. */
static struct training_point imitate_on_direct(struct kernel kernel, const struct device *device)
{
    enum { ACCESSES = SHARES - 1 };
    struct misses misses = {.rules = {.line_bits = (unsigned)__builtin_ctz(LINE_BYTES),
                                      .block_bits = (unsigned)__builtin_ctzll(device->block)}};
    for (int i = 0; i < ACCESSES; i++) {
        const uint8_t flags = i < kernel.write_share * ACCESSES ? RECORD_EVICTS_DIRTY : 0;
        misses_add(&misses,
                   &(struct record){.size = LINE_BYTES, .kind = RECORD_READ, .flags = flags}, 1);
    }
    const struct latencies latencies = latencies_of(device, MODEL_WRITE_BACK_AWARE);
    const double dram_ns = stalls_on_dram(&misses.counts.stalls, &latencies);
    const double ns = dram_ns / ACCESSES + kernel.idle_steps * device->instruction_time;
    return (struct training_point){rates_of(1e3 / ns, kernel.write_share), device->write_latency,
                                   stalls_on_pcm(&misses.counts.stalls, &latencies) / dram_ns};
}

bool train_by_direct(const struct direct_training *training, struct model *model,
                     struct error *error)
{
    const struct device *first = &training->device;
    if (!(first->dram_latency > 0 && first->read_latency > 0 && first->write_latency > 0 &&
          first->instruction_time > 0))
        return FAIL_USAGE(error, "the device's latencies and instruction_time must be above 0");
    if (training->most_level <= first->write_latency)
        return FAIL_USAGE(error, "--up-to must be above the device's write latency of %gns",
                          first->write_latency);
    struct training_point points[KERNELS * RUNGS];
    for (size_t rung = 0; rung < RUNGS; rung++) {
        struct device device = *first;
        device.write_latency +=
            (training->most_level - first->write_latency) * (double)rung / (RUNGS - 1);
        if (training->varied == VARY_BOTH)
            device.read_latency *= device.write_latency / first->write_latency;
        for (size_t n = 0; n < KERNELS; n++)
            points[rung * KERNELS + n] = imitate_on_direct(nth_kernel(n), &device);
    }
    *model = (struct model){.by = BY_DIRECT,
                            .dram_latency = first->dram_latency,
                            .instruction_time = first->instruction_time};
    snprintf(model->machine, sizeof model->machine,
             "direct, from read_latency=%gns:write_latency=%gns:block=%g, varying %s",
             first->read_latency, first->write_latency, (double)first->block,
             training->varied == VARY_BOTH ? "both" : "the write latency");
    return model_fit(model, points, COUNT_OF(points), error);
}

static size_t imitate_on_machine(const struct machine *machine, const struct imitator *imitator,
                                 const struct survey *survey, struct training_point *points)
{
    size_t count = 0;
    for (const struct measurement *rung = survey->rungs; rung < survey->rungs + RUNGS; rung++) {
        if (!measurement_counts(rung))
            continue;
        const struct measurement seen = measure(machine, imitator, rung->idle_steps);
        /* The level is the rung's, so that it names one disturber whatever runs beside it. */
        if (seen.high - seen.low <= WIDEST_INTERVAL * seen.amac)
            points[count++] = (struct training_point){
                rates_of(seen.miss_rate, imitator->kernel.write_share), rung->level, seen.amac};
    }
    return count;
}

bool train_by_disturber(const struct machine *machine, struct model *model, struct error *error)
{
    const struct survey survey = survey_take(machine, &latency_imitator);
    if (!survey_has_range(&survey, error))
        return false;
    struct training_point points[MOST_POINTS];
    size_t count = 0;
    for (size_t n = 0; n < KERNELS; n++) {
        struct imitator imitator = {nth_kernel(n), .threads = 1};
        count += imitate_on_machine(machine, &imitator, &survey, points + count);
        imitator.threads = machine->threads;
        if (imitator.threads > 1)
            count += imitate_on_machine(machine, &imitator, &survey, points + count);
    }
    model->by = BY_DISTURBER;
    model->dram_latency = survey.dram_ns;
    return model_fit(model, points, count, error);
}

bool workload_of(const char *trace, const struct trace_options *options, const struct model *model,
                 struct workload *workload, struct error *error)
{
    struct job job = {.trace = trace, .input = *options};
    struct replay_status status = {0};
    struct fields *row = &workload->row;
    if (!device_parse("pcm", &job.setup.device, error) ||
        !system_parse("direct", &job.setup.system, error))
        return false;
    job.setup.device.dram_latency = model->dram_latency;
    job.setup.device.instruction_time = model->instruction_time;
    if (!job_check(&job, error) || !replay_jobs(&job, 1, count_cores(), row, &status, error))
        return false;

    /* `direct` adds up the time of all threads, so these rates are already those of one. */
    const double added_ns = fields_number(row, "added_delay_ns");
    const double ns = fields_number(row, "elapsed_ns") - added_ns;
    workload->rates = (struct miss_rates){1e3 * fields_number(row, "read_only_misses") / ns,
                                          1e3 * fields_number(row, "write_back_misses") / ns};
    workload->memory_ratio = fields_number(row, "memory_instruction_ratio");
    workload->stall_share = (fields_number(row, "memory_ns") - added_ns) / ns;
    workload->facts = status.facts;
    return workload->stall_share > 0 || FAIL(error, "%s has no misses", trace);
}
