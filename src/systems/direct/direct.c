#include "systems/direct/direct.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/alloc.h"
#include "systems/direct/lines.h"
#include "systems/direct/options.h"
#include "trace/origin.h"

DEFINE_SYSTEM_OPTIONS(direct_options)

struct direct {
    struct misses misses;
    struct lines lines;              /* not started with perfect levelling */
    const struct trace_facts *facts; /* the feed's, which gain their trailer at the end */
    uint64_t warmup_instructions;
};

static void destroy(void *self)
{
    struct direct *direct = self;
    lines_free(&direct->lines);
    free(direct);
}

static void *create(const struct setup *setup, const struct trace_preview *preview,
                    struct error *error)
{
    const struct direct_options options = options_of(setup);
    struct direct *direct = allocate(1, sizeof *direct, error);
    if (!direct)
        return NULL;
    direct->facts = preview->facts;
    direct->misses.rules = miss_rules_of(&options, &setup->device, &preview->facts->header);
    if (device_needs_wear(&setup->device) &&
        !lines_start(&direct->lines, &setup->device, direct->misses.rules.line_bits, error)) {
        destroy(direct);
        return NULL;
    }
    return direct;
}

static bool replay(void *self, const struct batch *batch, size_t view, struct error *error)
{
    (void)view;
    struct direct *direct = self;
    misses_add(&direct->misses, batch->records, batch->count);
    return !direct->lines.wear || lines_add(&direct->lines, batch->records, batch->count, error);
}

static void forget_counts(void *self)
{
    struct direct *direct = self;
    direct->warmup_instructions = direct->misses.counts.instructions;
    misses_forget(&direct->misses);
    wear_forget(direct->lines.wear);
}

/* Whether the trace's data references are the program's own loads and stores. */
static bool shows_every_access(const struct direct *direct)
{
    const struct misses *misses = &direct->misses;
    return misses->rules.writes_are_stores &&
           (misses->has_unmarked_writes || origin_is_above_caches(&direct->facts->header));
}

static void assumptions(const void *self, const struct setup *setup,
                        const struct trace_facts *facts, struct assumed *assumed)
{
    const struct direct *direct = self;
    const struct misses *misses = &direct->misses;
    if (shows_every_access(direct))
        assume(assumed, "no cache, so each read is a read-only miss and each store a write-back "
                        "miss (see --filter)");
    else if (misses->has_unmarked_writes)
        assume(assumed, "a write straight after a read is that miss's write-back");
    if (misses->has_widened)
        assume(assumed, "a reference moves the whole cache lines that it touches");
    if (misses->counts.instructions == 0 && facts->trailer.last_gap == 0)
        assume(assumed, "no time passes between references, for lack of instruction counts");
    else if (setup->has_warmup && facts->trailer.has_accesses)
        assume(assumed, "loads and stores are as frequent after the warm-up as in the whole trace");
}

/* NVM Streaker's ratio of memory instructions to all instructions, or NAN. */
static double memory_ratio(const struct direct *direct, const struct trace_counts *trace)
{
    const struct trace_trailer *trailer = &direct->facts->trailer;
    double accesses = (double)(trace->by_kind[RECORD_READ] + trace->by_kind[RECORD_WRITE]);
    double instructions = (double)trace->instructions;
    if (trace->instructions == 0 || !(trailer->has_accesses || shows_every_access(direct)))
        return NAN;
    if (trailer->has_accesses) {
        accesses = (double)trailer->loads + (double)trailer->stores;
        instructions += (double)direct->warmup_instructions;
    }
    return fmin(accesses / instructions, 1); /* an instruction can make several accesses */
}

static void report_epochs(const struct miss_counts *counts, const struct trace_counts *trace,
                          const struct latencies *latencies, double mlp, struct fields *row)
{
    const bool by_instruction = trace->instructions > 0;
    struct epochs epochs = by_instruction ? counts->by_instruction : counts->by_reference;
    epochs_reach(&epochs, by_instruction ? trace->instructions : trace->references,
                 &counts->stalls);

    char series[MAX_EPOCHS * sizeof " -1.23456789012345e+308"];
    size_t used = 0;
    for (uint64_t i = 0; i <= epochs.ended; i++) {
        const struct stalls stalls = epochs_at(&epochs, i, &counts->stalls);
        used += (size_t)snprintf(series + used, sizeof series - used, "%s%.*g", i ? " " : "",
                                 FIELD_DIGITS, stalls_added(&stalls, latencies) / mlp);
    }
    const uint64_t width = UINT64_C(1) << epochs.width_bits;
    if (by_instruction) {
        fields_add_count(row, "epoch_instructions", width);
        fields_add_null(row, "epoch_references");
    } else {
        fields_add_null(row, "epoch_instructions");
        fields_add_count(row, "epoch_references", width);
    }
    fields_add_text(row, "epoch_added_delay_ns", series);
}

static void report(const void *self, const struct setup *setup, const struct trace_counts *trace,
                   struct usage *usage, struct fields *row)
{
    const struct direct *direct = self;
    const struct miss_counts *counts = &direct->misses.counts;
    const struct direct_options options = options_of(setup);
    const struct latencies latencies = latencies_of(&setup->device, options.model);
    const double pcm_ns = stalls_on_pcm(&counts->stalls, &latencies) / options.mlp;
    const double dram_ns = stalls_on_dram(&counts->stalls, &latencies) / options.mlp;
    const double work_ns = (double)trace->instructions * setup->device.instruction_time;
    const double amac = pcm_ns / dram_ns;
    const double ratio = memory_ratio(direct, trace);

    usage->read_bytes = counts->read.bytes;
    usage->read_blocks = counts->read.blocks;
    usage->write_bytes = counts->written.bytes;
    usage->write_blocks = counts->written.blocks;
    usage->dirty_bytes_left = 0;
    usage->line_bytes = UINT64_C(1) << direct->misses.rules.line_bits;
    usage->wear = direct->lines.wear;
    usage->memory_ns = pcm_ns + device_gap_ns(&setup->device, usage);

    fields_add_count(row, "read_only_misses", counts->stalls.read_only);
    fields_add_count(row, "write_back_misses", counts->stalls.write_back);
    fields_add_count(row, "prefetched_misses", counts->prefetched);
    fields_add_count(row, "further_write_backs", counts->further_write_backs);
    fields_add_real(row, "added_delay_ns", stalls_added(&counts->stalls, &latencies) / options.mlp);
    fields_add_real(row, "slowdown", (work_ns + usage->memory_ns) / (work_ns + dram_ns));
    fields_add_real(row, "amac", amac);
    fields_add_real(row, "memory_instruction_ratio", ratio);
    fields_add_real(row, "amac_slowdown", weighted_slowdown(amac, ratio));
    report_epochs(counts, trace, &latencies, options.mlp, row);
}

static const char *const headlines[] = {
    "read_only_misses",
    "write_back_misses",
    "further_write_backs",
    "added_delay_ns",
    "slowdown",
    "amac",
    NULL,
};

const struct system direct_system = {
    .name = "direct",
    .summary = "PCM as main memory, straight below the caches",
    .settings = direct_settings,
    .headlines = headlines,
    .counts_wear = true,
    .create = create,
    .replay = replay,
    .forget_counts = forget_counts,
    .report = report,
    .assumptions = assumptions,
    .destroy = destroy,
};
