/* Reads a trace of any format as records. */
#ifndef TRACE_READER_H
#define TRACE_READER_H

#include "base/settings.h"
#include "trace/facts.h"
#include "trace/record.h"

/* Zeroed, it means: detect the format, and read all of an intact trace. */
struct trace_options {
    const char *format;  /* a spec; NULL or "auto" detects it by content */
    bool partial;        /* stop at a cut or at damage, instead of failing */
    bool skip_bad_lines; /* count a text trace's malformed lines, instead of failing */
    uint64_t page;       /* bytes, for a format that numbers pages; 0 means 4 KB */
};

/* Describes struct trace_options. */
extern const struct setting trace_settings[];

/* Whether two sets of options read any trace as the same records. */
bool trace_options_equal(const struct trace_options *a, const struct trace_options *b);

struct trace_reader;

/* "-" is standard input. Every error from a reader names the trace. */
struct trace_reader *trace_open(const char *path, const struct trace_options *options,
                                struct error *error);

/* Reads from the descriptor's present position, and leaves it open. */
struct trace_reader *trace_open_descriptor(int descriptor, const char *name,
                                           const struct trace_options *options,
                                           struct error *error);

/* Reads up to `capacity` records, which is 1 or more. `*count` is 0 only at the end. */
bool trace_read(struct trace_reader *reader, struct record *records, size_t capacity, size_t *count,
                struct error *error);

const struct trace_facts *trace_facts(const struct trace_reader *reader);

void trace_close(struct trace_reader *reader);

#endif
