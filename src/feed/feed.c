#include "feed/feed.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/alloc.h"
#include "base/output.h"
#include "base/units.h"
#include "feed/address_space.h"
#include "feed/future.h"
#include "feed/positions.h"
#include "trace/event.h"
#include "trace/native/writer.h"

/* A chunk is decoded and mapped within the first-level cache. A batch is what threads pass on. */
enum { CHUNK_RECORDS = 256, BATCH_RECORDS = 16384 };

static const char spool_name[] = "the temporary copy of the trace (set TMPDIR)";

struct view {
    struct view_request request;
    struct pager pager;          /* for VIEW_EVERY_REFERENCE */
    struct address_space *space; /* for the others */
    uint32_t ids;                /* given to pages so far */
    uint32_t footprint;
    struct future future;
    struct whole_trace whole_trace;
};

struct feed {
    const char *path;
    struct trace_options options;
    uint64_t warmup;
    struct trace_reader *reader;
    FILE *spool; /* the copy of a piped trace that the reader reads, after a survey */
    struct native_writer *copy; /* fills it, during the survey */

    struct view *views;
    size_t view_count;
    size_t view_capacity;

    struct trace_counts counts;
    struct trace_facts facts;
    uint64_t position; /* in references, the warm-up included */
    uint64_t surveyed; /* where the survey ended; 0 without one */
    bool has_written;
    size_t chunk_limit;
    struct record chunk[CHUNK_RECORDS];
};

struct feed *feed_open(const char *path, const struct trace_options *options, uint64_t warmup,
                       struct error *error)
{
    struct feed *feed = allocate(1, sizeof *feed, error);
    if (!feed)
        return NULL;
    feed->path = path;
    feed->options = *options;
    feed->warmup = warmup;
    feed->chunk_limit = CHUNK_RECORDS;
    feed->reader = trace_open(path, options, error);
    if (!feed->reader) {
        free(feed);
        return NULL;
    }
    feed->facts = *trace_facts(feed->reader);
    feed->options.stamp = feed->facts.stamp;
    return feed;
}

static bool start_space(const struct feed *feed, struct view *view, struct error *error)
{
    const struct view_request *request = &view->request;
    const bool has_events = feed->facts.header.has_events;
    if (has_events && request->geometry.page != EVENT_PAGE)
        return FAIL_USAGE(error,
                          "%s has the frees and moves of 4 KB pages, so --paging linux "
                          "cannot use pages of %s",
                          feed->path, format_size((double)request->geometry.page).text);
    address_space_free(view->space);
    view->space = address_space_new(&request->geometry, request->rules == VIEW_ANONYMOUS_AND_FILES,
                                    has_events, error);
    return view->space != NULL;
}

static bool append_view(struct feed *feed, struct view_request request, struct error *error)
{
    /* Keeps a chunk of the largest references on tiny pages to about a million touches. */
    if (feed->chunk_limit > request.geometry.page)
        feed->chunk_limit = (size_t)request.geometry.page;
    if (!reserve(&feed->views, &feed->view_capacity, feed->view_count + 1, sizeof *feed->views,
                 error))
        return false;
    struct view *view = &feed->views[feed->view_count++];
    view->request = request;
    return request.rules == VIEW_EVERY_REFERENCE
               ? pager_start(&view->pager, &request.geometry, error)
               : start_space(feed, view, error);
}

static bool same_touches(const struct view_request *a, const struct view_request *b)
{
    return a->geometry.page == b->geometry.page && a->geometry.subpage == b->geometry.subpage &&
           a->rules == b->rules;
}

bool feed_add_view(struct feed *feed, struct view_request request, size_t *view,
                   struct error *error)
{
    *view = 0;
    while (*view < feed->view_count && !same_touches(&feed->views[*view].request, &request))
        ++*view;
    if (*view == feed->view_count && !append_view(feed, request, error))
        return false;
    if (feed->views[*view].request.foresight < request.foresight)
        feed->views[*view].request.foresight = request.foresight;
    feed->views[*view].request.keeps_positions |= request.keeps_positions;
    feed->views[*view].request.keeps_whole_trace |= request.keeps_whole_trace;
    return true;
}

static bool add_instructions(struct trace_counts *counts, uint64_t instructions,
                             struct error *error)
{
    if (instructions > INT64_MAX - counts->instructions)
        return FAIL(error, "the instructions add up to more than the limit of 2^63 - 1");
    counts->instructions += instructions;
    return true;
}

/* The four kinds are counted in the quarters of one word, which stays in a register. */
static struct trace_counts count_chunk(const struct record *records, size_t count, uint64_t *bytes)
{
    static const uint64_t one_of_kind[RECORD_EVENT + 1] = {1, UINT64_C(1) << 16, UINT64_C(1) << 32,
                                                           UINT64_C(1) << 48, 0};
    __extension__ unsigned __int128 gaps = 0;
    uint64_t kinds = 0, sizes = 0;
    for (size_t i = 0; i < count; i++) {
        kinds += one_of_kind[records[i].kind];
        gaps += records[i].gap;
        sizes += records[i].size;
    }
    *bytes += sizes;
    struct trace_counts counts = {.instructions = gaps < UINT64_MAX ? (uint64_t)gaps : UINT64_MAX};
    for (int kind = 0; kind < RECORD_KINDS; kind++) {
        counts.by_kind[kind] = kinds >> 16 * kind & UINT16_MAX;
        counts.references += counts.by_kind[kind];
    }
    return counts;
}

static bool add_counts(struct trace_counts *counts, const struct trace_counts *more,
                       struct error *error)
{
    counts->references += more->references;
    for (int kind = 0; kind < RECORD_KINDS; kind++)
        counts->by_kind[kind] += more->by_kind[kind];
    return add_instructions(counts, more->instructions, error);
}

static bool take_end(struct feed *feed, struct error *error)
{
    if (!feed->surveyed)
        feed->facts = *trace_facts(feed->reader);
    else if (feed->surveyed != feed->position)
        return FAIL(error, "the file changed while it was being read");
    if (feed->position <= feed->warmup)
        return FAIL(error, "the warm-up leaves nothing to count of its %s references",
                    format_count(feed->position).text);
    return add_instructions(&feed->counts, feed->facts.trailer.last_gap, error);
}

/* `records` are the references that were counted, unless nothing needs them. */
static bool take_references(struct feed *feed, const struct record *records,
                            struct trace_counts counts, struct batch *batch, struct error *error)
{
    const size_t count = (size_t)counts.references;
    batch->count += count;
    feed->position += count;
    batch->ends_warmup = count > 0 && feed->position == feed->warmup;
    if (feed->position > feed->warmup && !add_counts(&feed->counts, &counts, error))
        return false;
    feed->has_written |= trace_counts_reads(&counts) != count;
    for (size_t i = 0; i < feed->view_count; i++) {
        batch->touches[i].whole_pages = feed->facts.numbers_pages && !feed->options.filter;
        if (feed->views[i].space)
            continue;
        batch->touches[i].read_only = !feed->has_written;
        const struct geometry *geometry = &feed->views[i].pager.geometry;
        if (!(feed->views[i].request.keeps_positions
                  ? positions_add(&batch->touches[i], geometry, records, count,
                                  feed->position - count, error)
                  : touches_add(&batch->touches[i], geometry, records, count, error)))
            return false;
    }
    return true;
}

static void leave_out_events(struct record *records, size_t count)
{
    for (size_t i = 0, kept = 0; i < count; i++) {
        const struct record record = records[i];
        records[kept] = record;
        kept += !record_is_event(&record);
    }
}

static bool needs_references(const struct feed *feed, const struct batch *batch)
{
    for (size_t i = 0; i < feed->view_count; i++)
        if (!feed->views[i].space)
            return true;
    return batch->keeps_records;
}

static bool make_records(struct record **records, bool is_needed, struct error *error)
{
    if (is_needed && !*records)
        *records = allocate(BATCH_RECORDS, sizeof **records, error);
    return !is_needed || *records;
}

static bool empty_batch(const struct feed *feed, struct batch *batch, struct error *error)
{
    batch->count = batch->count_with_events = 0;
    batch->ends_warmup = false;
    batch->before = feed->position;
    if (!batch->touches)
        batch->touches = allocate(feed->view_count, sizeof *batch->touches, error);
    if (!batch->touches || !make_records(&batch->records, batch->keeps_records, error) ||
        !make_records(&batch->with_events, feed->options.events, error))
        return false;
    batch->view_count = feed->view_count;
    for (size_t i = 0; i < batch->view_count; i++) {
        struct touches *touches = &batch->touches[i];
        if (!feed->views[i].space) {
            reclaim_lines(touches->number, touches->count * sizeof *touches->number);
            reclaim_lines(touches->dirty,
                          touches->read_only ? 0 : touches->count * sizeof *touches->dirty);
        }
        touches->count = touches->move_count = 0;
    }
    return true;
}

/* The batch's records have so many `bytes` in all, which some views have yet to split. */
static bool has_room(const struct feed *feed, const struct batch *batch, uint64_t bytes)
{
    for (size_t i = 0; i < batch->view_count; i++)
        if (batch->touches[i].count >= BATCH_RECORDS ||
            bytes >= BATCH_RECORDS * feed->views[i].request.geometry.page)
            return false;
    return !batch->ends_warmup && batch->count + CHUNK_RECORDS <= BATCH_RECORDS &&
           batch->count_with_events + CHUNK_RECORDS <= BATCH_RECORDS;
}

static bool blame_trace(const struct feed *feed, struct error *error)
{
    return FAIL_AT(error, "%s", strcmp(feed->path, "-") == 0 ? "standard input" : feed->path);
}

/*
 * Records are copied to the batch and not decoded there. Another core has read that memory, and a
 * copy takes it back many lines at a time.
 */
static bool take_chunk(struct feed *feed, size_t count, struct batch *batch, uint64_t *bytes,
                       struct error *error)
{
    struct record *chunk = feed->chunk;
    if (feed->copy && !native_write(feed->copy, chunk, count, error))
        return false;
    const struct trace_counts counts = count_chunk(chunk, count, bytes);
    if (batch->with_events) {
        memcpy(batch->with_events + batch->count_with_events, chunk, count * sizeof *chunk);
        batch->count_with_events += count;
    }
    if (counts.references < count && needs_references(feed, batch))
        leave_out_events(chunk, count);
    if (batch->keeps_records)
        memcpy(batch->records + batch->count, chunk, counts.references * sizeof *chunk);
    return take_references(feed, chunk, counts, batch, error);
}

bool feed_read(struct feed *feed, struct batch *batch, struct error *error)
{
    if (!empty_batch(feed, batch, error))
        return false;
    for (uint64_t bytes = 0; has_room(feed, batch, bytes);) {
        size_t count = feed->chunk_limit;
        if (feed->position < feed->warmup && feed->warmup - feed->position < count)
            count = (size_t)(feed->warmup - feed->position);
        if (!trace_read(feed->reader, feed->chunk, count, &count, error))
            return false;
        if (count == 0)
            break;
        if (!take_chunk(feed, count, batch, &bytes, error))
            return blame_trace(feed, error);
    }
    batch->progress = feed->surveyed ? (double)feed->position / (double)feed->surveyed
                                     : trace_progress(feed->reader);
    batch->is_end = batch->count == 0 && batch->count_with_events == 0;
    return !batch->is_end || take_end(feed, error) || blame_trace(feed, error);
}

static bool add_to_space(const struct view *view, const struct batch *batch,
                         struct touches *touches, struct error *error)
{
    if (view->request.keeps_positions)
        return positions_add_in_space(view->space, batch->with_events, batch->count_with_events,
                                      batch->before, touches, error);
    return address_space_add(view->space, batch->with_events, batch->count_with_events, touches,
                             error);
}

bool feed_identify(struct feed *feed, struct batch *batch, struct error *error)
{
    for (size_t i = 0; i < feed->view_count && !batch->is_end; i++) {
        struct view *view = &feed->views[i];
        struct touches *touches = &batch->touches[i];
        touches->has_kinds = view->space != NULL;
        if (!(view->space ? add_to_space(view, batch, touches, error)
                          : pager_identify(&view->pager, touches, error)) ||
            (view->request.foresight == FORESIGHT_NEXT_USE &&
             !(feed->surveyed ? future_read(&view->future, touches, error)
                              : future_add(&view->future, touches, error))))
            return blame_trace(feed, error);
        if (view->request.keeps_whole_trace && !feed->surveyed &&
            !whole_trace_add(&view->whole_trace, touches, error))
            return blame_trace(feed, error);
        view->ids = touches->footprint;
        if (!feed->surveyed)
            view->footprint = view->space ? address_space_footprint(view->space) : view->ids;
    }
    return true;
}

bool feed_help(struct feed *feed)
{
    return trace_help(feed->reader);
}

void batch_free(struct batch *batch)
{
    for (size_t i = 0; i < batch->view_count; i++)
        touches_free(&batch->touches[i]);
    free(batch->touches);
    free(batch->records);
    free(batch->with_events);
}

bool can_read_twice(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 &&
           (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode));
}

bool feed_needs_survey(const struct feed *feed)
{
    for (size_t i = 0; i < feed->view_count; i++)
        if (feed->views[i].request.foresight != FORESIGHT_NONE)
            return true;
    return false;
}

bool feed_start_survey(struct feed *feed, struct error *error)
{
    if (can_read_twice(feed->path))
        return true;
    feed->spool = scratch_file(error);
    feed->copy = feed->spool
                     ? native_writer_open(feed->spool, spool_name, &feed->facts.header, error)
                     : NULL;
    return feed->copy != NULL;
}

static bool finish_copy(struct feed *feed, struct error *error)
{
    const bool finished = native_writer_finish(feed->copy, &feed->facts.trailer, error);
    native_writer_free(feed->copy);
    feed->copy = NULL;
    return finished && (fseek(feed->spool, 0, SEEK_SET) == 0 ||
                        FAIL_ERRNO(error, "cannot write %s", spool_name));
}

bool feed_end_survey(struct feed *feed, struct error *error)
{
    const struct trace_options as_it_is = {.events = feed->options.events};
    if (feed->copy && !finish_copy(feed, error))
        return false;
    for (struct view *view = feed->views; view < feed->views + feed->view_count; view++) {
        if (!view->space)
            pager_rewind(&view->pager);
        if ((view->space && !start_space(feed, view, error)) ||
            (view->request.foresight == FORESIGHT_NEXT_USE &&
             !future_resolve(&view->future, view->ids, error)))
            return false;
    }

    feed->surveyed = feed->position;
    feed->position = 0;
    feed->counts = (struct trace_counts){0};
    trace_close(feed->reader);
    feed->reader = feed->spool
                       ? trace_open_descriptor(fileno(feed->spool), spool_name, &as_it_is, error)
                       : trace_open(feed->path, &feed->options, error);
    return feed->reader != NULL;
}

uint32_t feed_footprint(const struct feed *feed, size_t view)
{
    return feed->views[view].footprint;
}

const struct whole_trace *feed_whole_trace(const struct feed *feed, size_t view)
{
    return &feed->views[view].whole_trace;
}

const struct trace_counts *feed_counts(const struct feed *feed)
{
    return &feed->counts;
}

const struct trace_facts *feed_facts(const struct feed *feed)
{
    return &feed->facts;
}

void feed_close(struct feed *feed)
{
    if (feed->reader)
        trace_close(feed->reader);
    if (feed->copy)
        native_writer_free(feed->copy);
    if (feed->spool)
        fclose(feed->spool);
    for (size_t view = 0; view < feed->view_count; view++) {
        pager_free(&feed->views[view].pager);
        address_space_free(feed->views[view].space);
        whole_trace_free(&feed->views[view].whole_trace);
        future_free(&feed->views[view].future);
    }
    free(feed->views);
    free(feed);
}
