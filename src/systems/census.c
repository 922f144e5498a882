#include "systems/census.h"

struct census {
    uint64_t threads;
    bool has_thread[UINT16_MAX + 1];
};

static void count_threads(struct census *census, const struct batch *batch)
{
    for (size_t i = 0; i < batch->count; i++) {
        census->threads += !census->has_thread[batch->records[i].thread];
        census->has_thread[batch->records[i].thread] = true;
    }
}

static void add_if_known(struct fields *row, const char *name, bool known, uint64_t count)
{
    if (known)
        fields_add_count(row, name, count);
    else
        fields_add_null(row, name);
}

static void describe(const struct census *census, const struct feed *feed,
                     const struct geometry *geometry, struct fields *row)
{
    const struct trace_counts *counts = feed_counts(feed);
    const struct trace_facts *facts = feed_facts(feed);
    fields_add_text(row, "format", facts->format);
    fields_add_count(row, "references", counts->references);
    fields_add_count(row, "instruction_reads", counts->by_kind[RECORD_FETCH]);
    fields_add_count(row, "data_reads", counts->by_kind[RECORD_READ]);
    fields_add_count(row, "data_writes", counts->references - trace_counts_reads(counts));
    fields_add_count(row, "write_backs", counts->by_kind[RECORD_WRITE_BACK]);
    fields_add_count(row, "footprint_pages", feed_footprint(feed, 0));
    fields_add_count(row, "footprint_bytes", feed_footprint(feed, 0) * geometry->page);
    fields_add_count(row, "instructions", counts->instructions);
    add_if_known(row, "loads", facts->trailer.has_accesses, facts->trailer.loads);
    add_if_known(row, "stores", facts->trailer.has_accesses, facts->trailer.stores);
    fields_add_count(row, "threads", census->threads);
    fields_add_text(row, "cache", *facts->header.cache ? facts->header.cache : NULL);
    fields_add_text(row, "command", *facts->header.command ? facts->header.command : NULL);
    fields_add_text(row, "writer", *facts->header.writer ? facts->header.writer : NULL);
    fields_add_flag(row, "trace_incomplete", facts->partial);
    fields_add_count(row, "skipped_lines", facts->skipped_lines);
    settings_describe(geometry_settings, geometry, row);
}

static bool read_all(struct census *census, struct feed *feed, struct error *error)
{
    struct batch batch;
    while (feed_next(feed, &batch, error)) {
        if (batch.count == 0)
            return true;
        count_threads(census, &batch);
    }
    return false;
}

bool take_census(const char *path, const struct trace_options *options,
                 const struct geometry *geometry, struct fields *row, struct trace_facts *facts,
                 struct error *error)
{
    struct feed *feed = feed_open(path, options, error);
    if (!feed)
        return false;

    struct census census = {0};
    size_t view;
    const bool done = feed_add_view(feed, geometry, &view, error) && read_all(&census, feed, error);
    if (done) {
        fields_add_text(row, "trace", path);
        describe(&census, feed, geometry, row);
        *facts = *feed_facts(feed);
    }
    feed_close(feed);
    return done && (!row->out_of_memory || FAIL(error, "out of memory"));
}
