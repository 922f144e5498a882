#include "trace/import/doubt.h"

#include <inttypes.h>

#include "trace/import/heading.h"

/* So many hex addresses seldom go by without a letter. */
#define LEAST_DIGITS_ONLY 20

void signs_note_record(struct signs *signs, const struct parsed *parsed)
{
    signs->odd += parsed->hint == HINT_ODD;
    signs->typical += parsed->hint == HINT_TYPICAL;
    signs->spellings[parsed->spelling]++;
}

void signs_note_title(struct signs *signs, const struct importer *importer, uint64_t number,
                      struct text line)
{
    if (importer->foreign_columns && header_names_any(line, importer->foreign_columns))
        signs->foreign_header = number;
    if (header_names_pages(line))
        signs->page_header = number;
}

void signs_note_header(struct signs *signs, uint64_t number, struct text line)
{
    if (header_hides_size(line))
        signs->hidden_size = number;
}

/* One line with a letter might be damage, or a spreadsheet's 1e5. */
static bool looks_decimal(const struct signs *signs)
{
    return signs->spellings[SPELLING_DIGITS] >= LEAST_DIGITS_ONLY &&
           signs->spellings[SPELLING_HEX] <= 1;
}

static void doubt_base(const struct importer *chosen, const char *name, struct error *doubt)
{
    error_set(doubt, ERROR_NONE, "%s: read as %s, in hex, but the addresses look decimal; ", name,
              chosen->name);
    if (chosen->either_base)
        error_append(doubt, "--format %s:base=16 or --format %s:base=10 settles it", chosen->name,
                     chosen->name);
    else
        error_append(doubt,
                     "if they are, --format rw:base=10 reads R and W lines under a header such as "
                     "'op address size'; if not, give --format %s",
                     chosen->name);
}

void signs_voice(const struct signs *signs, const struct importer *chosen, bool named,
                 const char *name, struct error *doubt)
{
    if (signs->odd >= LEAST_GROUNDS && signs->typical == 0)
        error_set(doubt, ERROR_NONE, "%s: read as %s: %s; if not, give --format %s", name,
                  chosen->name, chosen->doubt, chosen->name);
    else if (signs->foreign_header)
        error_set(doubt, ERROR_NONE,
                  "%s: read as %s, which has %s, but line %" PRIu64 " names other columns; "
                  "if that is right, give --format %s",
                  name, chosen->name, chosen->expected, signs->foreign_header, chosen->name);
    else if (signs->page_header && !named)
        error_set(doubt, ERROR_NONE,
                  "%s: line %" PRIu64
                  " names pages, but the numbers are read as addresses of bytes; "
                  "for page numbers, give --format %s --page 1 --subpage 1, and --mem in frames",
                  name, signs->page_header, chosen->name);
    else if (signs->hidden_size && !named)
        error_set(doubt, ERROR_NONE,
                  "%s: line %" PRIu64 " has no column 'size', so each reference is 1 byte; "
                  "rename the size's column, or give --format %s if there is none",
                  name, signs->hidden_size, chosen->name);
    else if (looks_decimal(signs))
        doubt_base(chosen, name, doubt);
}
