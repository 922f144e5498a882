#include "trace/reader.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/alloc.h"
#include "trace/format.h"

struct trace_reader {
    struct input *input;
    const struct format *format;
    void *state;
    struct trace_facts facts;
    bool allow_partial;
    bool ended;
    uint64_t records;
};

const struct setting trace_settings[] = {
    {.name = "format",
     .type = SETTING_TEXT,
     .offset = offsetof(struct trace_options, format),
     .value_name = "FORMAT",
     .help = "the trace's format, such as ewha or rw:base=10, where its content does not tell"},
    {.name = "partial",
     .type = SETTING_FLAG,
     .offset = offsetof(struct trace_options, partial),
     .help = "read a cut or damaged trace as far as it is intact"},
    {.name = "skip_bad_lines",
     .type = SETTING_FLAG,
     .offset = offsetof(struct trace_options, skip_bad_lines),
     .help = "count the malformed lines of a text trace and go on"},
    {0},
};

static const char *format_spec(const struct trace_options *options)
{
    return options->format ? options->format : "auto";
}

bool trace_options_equal(const struct trace_options *a, const struct trace_options *b)
{
    return strcasecmp(format_spec(a), format_spec(b)) == 0 && a->partial == b->partial &&
           a->skip_bad_lines == b->skip_bad_lines;
}

static bool start(struct trace_reader *reader, const struct trace_options *options,
                  struct error *error)
{
    const char *name = input_name(reader->input);
    if (!find_format(format_spec(options), &reader->format, error))
        return false;

    struct window window;
    bool intact = input_peek(reader->input, DETECT_SIZE, &window, error);
    if (!intact && (!options->partial || window.size == 0))
        return FAIL_AT(error, "%s", name);
    if (window.size == 0)
        return FAIL(error, "%s: the trace is empty", name);
    if (!reader->format)
        reader->format = detect_format(window);

    reader->allow_partial = options->partial;
    reader->facts.format = reader->format->name;
    reader->state = reader->format->open(reader->input, options, &reader->facts, error);
    return reader->state != NULL;
}

/* Takes over the input, which may be NULL after a failure. */
static struct trace_reader *open_input(struct input *input, const struct trace_options *options,
                                       struct error *error)
{
    struct trace_reader *reader = input ? allocate(1, sizeof *reader, error) : NULL;
    if (!reader) {
        input_close(input);
        return NULL;
    }
    reader->input = input;
    if (start(reader, options, error))
        return reader;
    trace_close(reader);
    return NULL;
}

struct trace_reader *trace_open(const char *path, const struct trace_options *options,
                                struct error *error)
{
    return open_input(input_open(path, error), options, error);
}

struct trace_reader *trace_open_descriptor(int descriptor, const char *name,
                                           const struct trace_options *options, struct error *error)
{
    return open_input(input_open_descriptor(descriptor, name, error), options, error);
}

/* Turns a failure into the end of the trace, and a warning. */
static void end_early(struct trace_reader *reader, struct error *error)
{
    struct trace_facts *facts = &reader->facts;
    error_append(error, "; the results cover only those");
    if (facts->skipped_lines > 0)
        error_append(error, "; lines skipped: %" PRIu64, facts->skipped_lines);
    (void)snprintf(facts->warning, sizeof facts->warning, "%s", error->message);
    facts->partial = true;
    *error = (struct error){0};
}

bool trace_read(struct trace_reader *reader, struct record *records, size_t capacity, size_t *count,
                struct error *error)
{
    *count = 0;
    if (!reader->ended && !reader->format->read(reader->state, records, capacity, count, error)) {
        *count = 0;
        if (!reader->allow_partial || reader->records == 0)
            return false;
        end_early(reader, error);
    }
    reader->records += *count;
    reader->ended = *count == 0;
    if (reader->records == 0)
        return FAIL(error, "%s: the trace is empty: it holds no references",
                    input_name(reader->input));
    return true;
}

const struct trace_facts *trace_facts(const struct trace_reader *reader)
{
    return &reader->facts;
}

void trace_close(struct trace_reader *reader)
{
    if (!reader)
        return;
    if (reader->format && reader->state)
        reader->format->close(reader->state);
    input_close(reader->input);
    free(reader);
}
