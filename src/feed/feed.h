/* A trace as a stream of batches, each decoded and mapped to pages once for all who replay it. */
#ifndef FEED_FEED_H
#define FEED_FEED_H

#include "feed/whole_trace.h"
#include "trace/reader.h"

struct trace_counts {
    uint64_t references;
    uint64_t by_kind[RECORD_KINDS];
    uint64_t instructions;
    uint32_t footprint; /* in pages, for a system that has a view */
};

static inline uint64_t trace_counts_reads(const struct trace_counts *counts)
{
    return counts->by_kind[RECORD_FETCH] + counts->by_kind[RECORD_READ];
}

/* Starts zeroed but for `keeps_records`, and is filled again and again. */
struct batch {
    bool keeps_records;
    struct record *records;     /* if it keeps them */
    size_t count;               /* of references */
    uint64_t before;            /* the references of all earlier batches */
    struct record *with_events; /* the same with the events among them, if a view needs that */
    size_t count_with_events;
    struct touches *touches; /* for each view */
    size_t view_count;
    double progress;  /* through the trace, from 0 to 1; 0 on a pipe */
    bool is_end;      /* of the trace; it is empty */
    bool ends_warmup; /* counting starts after this batch */
};

void batch_free(struct batch *batch);

/* What must be known before the replay starts. Each includes the one before. */
enum foresight { FORESIGHT_NONE, FORESIGHT_FOOTPRINT, FORESIGHT_NEXT_USE };

/* Which touches there are. The last two follow Linux's rules: see address_space.h. */
enum view_rules { VIEW_EVERY_REFERENCE, VIEW_ANONYMOUS, VIEW_ANONYMOUS_AND_FILES };

/* The touches that a replay asks for. */
struct view_request {
    struct geometry geometry;
    enum view_rules rules;
    enum foresight foresight;
    bool sees_addresses; /* and not only which pages are the same */
    bool keeps_positions;
    bool keeps_whole_trace; /* from the survey, which `foresight` must ask for */
};

struct feed;

/*
 * The first `warmup` references are delivered, but left out of the counts. `events` must be set in
 * the options if some view will follow Linux's rules.
 */
struct feed *feed_open(const char *path, const struct trace_options *options, uint64_t warmup,
                       struct error *error);

/* Call it before the first batch. `*view` is the place of these touches in a batch. */
bool feed_add_view(struct feed *feed, struct view_request request, size_t *view,
                   struct error *error);

/*
 * A view with foresight needs a survey: a first pass through every batch, between these two calls.
 * What comes from a pipe is kept in a scratch file.
 */
bool feed_needs_survey(const struct feed *feed);
bool feed_start_survey(struct feed *feed, struct error *error);
bool feed_end_survey(struct feed *feed, struct error *error);

/* A batch is read, and then its pages are identified. The two can run side by side, on different
 * batches. */
bool feed_read(struct feed *feed, struct batch *batch, struct error *error);
bool feed_identify(struct feed *feed, struct batch *batch, struct error *error);

/* For a thread with nothing else to do: see trace_help(). */
bool feed_help(struct feed *feed);

/* These are complete after the last batch, and the first two after a survey too. */
uint32_t feed_footprint(const struct feed *feed, size_t view);
const struct whole_trace *feed_whole_trace(const struct feed *feed, size_t view);
const struct trace_counts *feed_counts(const struct feed *feed);
const struct trace_facts *feed_facts(const struct feed *feed);

/* Whether `path` is a file or a folder, and not a pipe. */
bool can_read_twice(const char *path);

void feed_close(struct feed *feed);

#endif
