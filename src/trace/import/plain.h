/*
 * The parts of a fast path for a format's usual spelling, with one record a line.
 * A fast path may decline any line, which then goes to the importer's `parse`; a line that it takes
 * must mean the same there.
 *
 * Nothing here checks bounds: each scan stops at a line's ending, and LINES_SLACK bytes follow the
 * last one. Each function moves `*at` past what it accepts.
 */
#ifndef TRACE_IMPORT_PLAIN_H
#define TRACE_IMPORT_PLAIN_H

#include "trace/import/importer.h"

/* Blanks, or one comma. */
static inline bool plain_separator(const char **at)
{
    const char *start = *at;
    while (**at == ' ' || **at == '\t')
        ++*at;
    if (*at == start && **at == ',')
        ++*at;
    return *at != start;
}

/* From 1 to `max_digits` digits, a limit that keeps the number from overflowing. */
static inline bool plain_digits(const char **at, unsigned base, size_t max_digits, uint64_t *number)
{
    const char *start = *at;
    *number = 0;
    for (unsigned digit; (digit = digit_value(**at)) < base; ++*at)
        *number = *number * base + digit;
    return *at != start && (size_t)(*at - start) <= max_digits;
}

static inline bool plain_address(const char **at, uint64_t *address)
{
    if ((*at)[1] == 'x' && (*at)[0] == '0')
        *at += 2;
    return plain_digits(at, 16, 16, address);
}

/* An address that must have its 0x. */
static inline bool plain_prefixed(const char **at, uint64_t *address)
{
    return (*at)[0] == '0' && (*at)[1] == 'x' && plain_address(at, address);
}

static inline bool plain_gap(const char **at, uint64_t *gap)
{
    return plain_digits(at, 10, 12, gap);
}

/* A table, since a branch on R or W cannot be predicted. */
static inline bool plain_operation(const char **at, uint8_t *kind)
{
    static const uint8_t kinds[256] = {
        ['R'] = RECORD_READ, ['r'] = RECORD_READ, ['W'] = RECORD_WRITE, ['w'] = RECORD_WRITE};
    *kind = kinds[(unsigned char)**at];
    *at += *kind != 0;
    return *kind != 0;
}

/* Any blanks, then LF or CRLF. */
static inline bool plain_end(const char **at)
{
    if (**at != '\n') {
        while (**at == ' ' || **at == '\t')
            ++*at;
        *at += **at == '\r';
    }
    return *(*at)++ == '\n';
}

/* The body of an importer's `read_plain`: reads lines until `parse_line` declines one. */
static inline size_t plain_read(struct text *lines, struct record *records, size_t capacity,
                                bool (*parse_line)(const char **at, struct record *record))
{
    struct text rest = *lines;
    size_t count = 0;
    for (; count < capacity && rest.start < rest.end; count++) {
        const char *at = rest.start;
        if (!parse_line(&at, &records[count]) || at - rest.start > LINE_MAX_LENGTH)
            break;
        rest.start = at;
    }
    lines->start = rest.start;
    return count;
}

#endif
