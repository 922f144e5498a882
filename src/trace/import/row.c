#include "trace/import/row.h"

#include <string.h>

static bool starts_with(struct text text, const char *prefix)
{
    size_t length = strlen(prefix);
    return text_length(text) >= length && memcmp(text.start, prefix, length) == 0;
}

/* The length of the blank that a non-empty text starts with, or 0. */
static size_t blank_length(struct text text)
{
    switch (*text.start) {
    case ' ':
    case '\t':
    case '\f':
    case '\x1a': /* DOS's end of file */
        return 1;
    case '\xc2':
        return starts_with(text, "\xc2\xa0") ? 2 : 0; /* a no-break space */
    case '\xef':
        return starts_with(text, "\xef\xbb\xbf") ? 3
                                                 : 0; /* a byte-order mark, of any joined file */
    default:
        return 0;
    }
}

static void skip_blanks(struct text *text)
{
    for (size_t length; text->start < text->end && (length = blank_length(*text));)
        text->start += length;
}

static struct text trim(struct text text)
{
    skip_blanks(&text);
    struct text trimmed = {text.start, text.start};
    while (text.start < text.end) {
        trimmed.end = ++text.start;
        skip_blanks(&text);
    }
    return trimmed;
}

/* If `rest` starts with a quoted text, passes it and gives its inside. "" does not end it. */
static bool take_quoted(struct text *rest, struct text *inside)
{
    if (rest->start == rest->end || (*rest->start != '"' && *rest->start != '\''))
        return false;
    char quote = *rest->start;
    for (const char *c = rest->start + 1; c < rest->end; c++) {
        if (*c != quote)
            continue;
        if (c + 1 < rest->end && c[1] == quote) {
            c++;
            continue;
        }
        *inside = trim((struct text){rest->start + 1, c});
        rest->start = c + 1;
        return true;
    }
    return false;
}

static bool is_comment(struct text text)
{
    static const char *const spreadsheet_errors[] = {"#n/a",   "#value!", "#ref!", "#div/0!",
                                                     "#name?", "#num!",   "#null!"};
    if (starts_with(text, "#"))
        for (size_t i = 0; i < COUNT_OF(spreadsheet_errors); i++)
            if (text_is(text, spreadsheet_errors[i]))
                return false;
    return starts_with(text, "#") || starts_with(text, "//");
}

static bool is_delimiter(char c)
{
    return c == ',' || c == ';';
}

static void drop_empty_end(struct row *row)
{
    while (row->count > 0 && text_length(row->cells[row->count - 1].text) == 0)
        row->count--;
}

static struct text take_word(struct text *rest)
{
    const char *start = rest->start;
    while (rest->start < rest->end && !is_delimiter(*rest->start) && !blank_length(*rest))
        rest->start++;
    return (struct text){start, rest->start};
}

/* Returns whether any cell was quoted. */
static bool split_loosely(struct text rest, struct row *row)
{
    bool quoted = false;
    struct cell cell = {.separator = ' '};
    row->count = 0;
    row->named = false;
    for (skip_blanks(&rest); rest.start < rest.end && row->count < ROW_MAX_CELLS;) {
        if (take_quoted(&rest, &cell.text))
            quoted = true;
        else
            cell.text = take_word(&rest);
        if (is_comment(cell.text))
            break;
        if (row->count > 0 || text_length(cell.text) > 0)
            row->cells[row->count++] = cell;
        cell.separator = starts_with(rest, "\t") ? '\t' : ' ';
        skip_blanks(&rest);
        if (rest.start < rest.end && is_delimiter(*rest.start))
            cell.separator = *rest.start++;
        skip_blanks(&rest);
    }
    drop_empty_end(row);
    return quoted;
}

void row_split(struct text line, struct row *row)
{
    /* A spreadsheet that took each line for one cell may have quoted it whole. */
    if (split_loosely(line, row) && row->count == 1)
        split_loosely(row->cells[0].text, row);
}

static struct text take_until(struct text *rest, char delimiter)
{
    struct text inside;
    struct text unpadded = *rest;
    while (unpadded.start < unpadded.end && *unpadded.start != delimiter && blank_length(unpadded))
        unpadded.start += blank_length(unpadded);
    bool quoted = take_quoted(&unpadded, &inside);
    const char *end = memchr(unpadded.start, delimiter, text_length(unpadded));
    unpadded.end = end ? end : rest->end;

    struct text whole = {rest->start, unpadded.end};
    rest->start = end ? end + 1 : rest->end;
    return quoted && text_length(trim(unpadded)) == 0 ? inside : trim(whole);
}

void row_split_at(struct text line, char delimiter, struct row *row)
{
    row->count = 0;
    row->named = false;
    while (line.start < line.end && row->count < ROW_MAX_CELLS)
        row->cells[row->count++] = (struct cell){take_until(&line, delimiter), delimiter};
    drop_empty_end(row);
}

bool text_is(struct text text, const char *word)
{
    for (; text.start < text.end; text.start++, word++)
        if (!*word || to_lower(*text.start) != *word)
            return false;
    return !*word;
}
