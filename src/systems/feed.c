#include "systems/feed.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/alloc.h"
#include "base/output.h"
#include "base/units.h"
#include "systems/future.h"
#include "trace/native/writer.h"

/* A batch and its touches stay in a core's second-level cache. */
enum { BATCH_RECORDS = 4096 };

static const char spool_name[] = "the temporary copy of the trace (set TMPDIR)";

struct view {
    struct pager pager;
    enum foresight foresight;
    struct future future;
};

struct feed {
    const char *path;
    struct trace_options options;
    uint64_t warmup;
    struct trace_reader *reader;
    FILE *spool; /* the copy of a piped trace that the reader reads, after a survey */

    struct view *views;
    struct touches *touches; /* for each view */
    size_t view_count;

    struct trace_counts counts;
    struct trace_facts facts;
    uint64_t position; /* in references, the warm-up included */
    uint64_t surveyed; /* where the survey ended; 0 without one */
    size_t batch_limit;
    struct record records[BATCH_RECORDS];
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
    feed->batch_limit = BATCH_RECORDS;
    feed->reader = trace_open(path, options, error);
    if (!feed->reader) {
        free(feed);
        return NULL;
    }
    feed->facts = *trace_facts(feed->reader);
    return feed;
}

static bool append_view(struct feed *feed, const struct geometry *geometry, struct error *error)
{
    const size_t count = feed->view_count;
    size_t views = count;
    size_t touches = count;
    if (!reserve(&feed->views, &views, count + 1, sizeof *feed->views, error) ||
        !reserve(&feed->touches, &touches, count + 1, sizeof *feed->touches, error) ||
        !pager_start(&feed->views[count].pager, geometry, error))
        return false;
    feed->view_count++;

    /* Keeps a batch of the largest references on tiny pages to a few million touches. */
    if (feed->batch_limit > 4 * geometry->page)
        feed->batch_limit = (size_t)(4 * geometry->page);
    return true;
}

bool feed_add_view(struct feed *feed, const struct geometry *geometry, enum foresight foresight,
                   size_t *view, struct error *error)
{
    *view = 0;
    while (*view < feed->view_count &&
           memcmp(&feed->views[*view].pager.geometry, geometry, sizeof *geometry) != 0)
        ++*view;
    if (*view == feed->view_count && !append_view(feed, geometry, error))
        return false;
    if (feed->views[*view].foresight < foresight)
        feed->views[*view].foresight = foresight;
    return true;
}

static bool count_records(struct trace_counts *counts, const struct record *records, size_t count,
                          uint64_t last_gap, struct error *error)
{
    __extension__ unsigned __int128 instructions = counts->instructions;
    instructions += last_gap;
    for (size_t i = 0; i < count; i++) {
        counts->by_kind[records[i].kind]++;
        instructions += records[i].gap;
    }
    counts->references += count;
    counts->instructions = (uint64_t)instructions;
    return instructions <= INT64_MAX ||
           FAIL(error, "the instructions add up to more than the limit of 2^63 - 1");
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
    return count_records(&feed->counts, NULL, 0, feed->facts.trailer.last_gap, error);
}

static bool take_records(struct feed *feed, struct batch *batch, struct error *error)
{
    feed->position += batch->count;
    batch->progress = feed->surveyed ? (double)feed->position / (double)feed->surveyed
                                     : trace_progress(feed->reader);
    batch->ends_warmup = feed->position == feed->warmup;
    if (feed->position > feed->warmup &&
        !count_records(&feed->counts, batch->records, batch->count, 0, error))
        return false;
    for (size_t i = 0; i < feed->view_count; i++) {
        struct view *view = &feed->views[i];
        struct touches *touches = &feed->touches[i];
        if (!pager_map(&view->pager, batch->records, batch->count, touches, error))
            return false;
        if (view->foresight == FORESIGHT_NEXT_USE &&
            !(feed->surveyed ? future_read(&view->future, touches, error)
                             : future_add(&view->future, touches, error)))
            return false;
    }
    return true;
}

bool feed_next(struct feed *feed, struct batch *batch, struct error *error)
{
    size_t capacity = feed->batch_limit;
    if (feed->position < feed->warmup && feed->warmup - feed->position < capacity)
        capacity = (size_t)(feed->warmup - feed->position);

    *batch = (struct batch){.records = feed->records, .touches = feed->touches};
    if (!trace_read(feed->reader, feed->records, capacity, &batch->count, error))
        return false;
    return (batch->count ? take_records(feed, batch, error) : take_end(feed, error)) ||
           FAIL_AT(error, "%s", strcmp(feed->path, "-") == 0 ? "standard input" : feed->path);
}

static bool can_read_twice(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* `copy` may be NULL. */
static bool read_through(struct feed *feed, struct native_writer *copy, struct error *error)
{
    struct batch batch;
    do {
        if (!feed_next(feed, &batch, error) ||
            (copy && !native_write(copy, batch.records, batch.count, error)))
            return false;
    } while (batch.count > 0);
    return !copy || native_writer_finish(copy, &feed->facts.trailer, error);
}

static bool read_into_spool(struct feed *feed, struct error *error)
{
    feed->spool = scratch_file(error);
    struct native_writer *copy =
        feed->spool ? native_writer_open(feed->spool, spool_name, &feed->facts.header, error)
                    : NULL;
    if (!copy)
        return false;
    const bool copied = read_through(feed, copy, error);
    native_writer_free(copy);
    return copied && (fseek(feed->spool, 0, SEEK_SET) == 0 ||
                      FAIL_ERRNO(error, "cannot write %s", spool_name));
}

bool feed_survey(struct feed *feed, struct error *error)
{
    static const struct trace_options as_it_is = {0};
    bool needed = false;
    for (size_t i = 0; i < feed->view_count; i++)
        needed |= feed->views[i].foresight != FORESIGHT_NONE;
    if (!needed)
        return true;

    if (!(can_read_twice(feed->path) ? read_through(feed, NULL, error)
                                     : read_into_spool(feed, error)))
        return false;
    for (struct view *view = feed->views; view < feed->views + feed->view_count; view++)
        if (view->foresight == FORESIGHT_NEXT_USE &&
            !future_resolve(&view->future, view->pager.directory.pages, error))
            return false;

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
    return feed->views[view].pager.directory.pages;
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
    if (feed->spool)
        fclose(feed->spool);
    for (size_t view = 0; view < feed->view_count; view++) {
        pager_free(&feed->views[view].pager);
        future_free(&feed->views[view].future);
        touches_free(&feed->touches[view]);
    }
    free(feed->views);
    free(feed->touches);
    free(feed);
}
