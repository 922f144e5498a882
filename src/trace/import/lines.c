#include "trace/import/lines.h"

#include <inttypes.h>

#define MAX_QUOTED 80
#define STRING(text) #text
#define EXPANDED_STRING(macro) STRING(macro)

static bool ends_line(char c)
{
    return c == '\n' || c == '\r';
}

static const char *find_whole_end(struct text window)
{
    size_t size = text_length(window) > LINES_SLACK ? text_length(window) - LINES_SLACK : 0;
    while (size > 0 && !ends_line(window.start[size - 1]))
        size--;
    return window.start + size;
}

/* Brings more bytes into the window, unless the input has ended. */
static bool extend(struct lines *lines, bool *grew, struct error *error)
{
    size_t left = 0;
    if (lines->next) {
        left = (size_t)(lines->window.end - lines->next);
        input_consume(lines->input, (size_t)(lines->next - lines->window.start));
    }
    struct window window;
    bool ok = input_peek(lines->input, left + 1, &window, error);
    lines->next = (const char *)window.bytes;
    lines->window = (struct text){lines->next, lines->next + window.size};
    lines->whole_end = find_whole_end(lines->window);
    *grew = window.size > left;
    return ok;
}

/* Extends the window until it holds a whole line and the byte after it, which may be CRLF's LF. */
static bool find_line(struct lines *lines, size_t *length, struct error *error)
{
    *length = 0;
    for (bool grew = true; grew;) {
        size_t left = lines->next ? (size_t)(lines->window.end - lines->next) : 0;
        while (*length < left && !ends_line(lines->next[*length]))
            ++*length;
        bool found = *length < left;
        if (*length > LINE_MAX_LENGTH || *length + 1 < left ||
            (found && lines->next[*length] == '\n'))
            return true;
        /* A line that a failure cuts short is never passed on: it could pass for a whole one. */
        if (!extend(lines, &grew, error))
            return found ||
                   FAIL_AT(error, "%s: line %" PRIu64, input_name(lines->input), lines->number + 1);
    }
    return true;
}

bool lines_next(struct lines *lines, struct text *line, struct error *error)
{
    size_t length;
    if (!find_line(lines, &length, error))
        return false;
    if (lines->next == lines->window.end) {
        *line = (struct text){0};
        return true;
    }
    *line = (struct text){lines->next, lines->next + length};
    lines->number++;
    if (length > LINE_MAX_LENGTH) {
        lines_blame(
            lines, *line,
            "the line is longer than the limit of " EXPANDED_STRING(LINE_MAX_LENGTH) " bytes",
            error);
        return false;
    }
    lines->next = line->end;
    if (lines->next < lines->window.end && *lines->next == '\r')
        lines->next++;
    if (lines->next < lines->window.end && *lines->next == '\n')
        lines->next++;
    return true;
}

struct text lines_whole(const struct lines *lines)
{
    return (struct text){lines->next,
                         lines->whole_end > lines->next ? lines->whole_end : lines->next};
}

void lines_pass(struct lines *lines, const char *next, size_t count)
{
    lines->next = next;
    lines->number += count;
}

void lines_blame(const struct lines *lines, struct text line, const char *problem,
                 struct error *error)
{
    error_set(error, ERROR_INPUT, "%s: line %" PRIu64 ": %s: '", input_name(lines->input),
              lines->number, problem);
    for (size_t i = 0; i < text_length(line) && i < MAX_QUOTED; i++) {
        unsigned char c = (unsigned char)line.start[i];
        if (c == '\t')
            error_append(error, "\\t");
        else if (c < ' ' || c > '~')
            error_append(error, "\\x%02x", c);
        else
            error_append(error, "%c", c);
    }
    error_append(error, text_length(line) > MAX_QUOTED ? "'..." : "'");
}
