/* Signs that a file has a format's shape, but means something else. */
#ifndef TRACE_IMPORT_DOUBT_H
#define TRACE_IMPORT_DOUBT_H

#include "base/error.h"
#include "trace/import/importer.h"

/* Fewer lines than this are no ground for a warning. */
#define LEAST_GROUNDS 3

/* What one reading has seen. Zeroed, it is nothing. */
struct signs {
    uint64_t odd, typical;                /* lines with each hint */
    uint64_t spellings[SPELLING_HEX + 1]; /* lines with each */
    uint64_t foreign_header;              /* these three are line numbers, or 0 */
    uint64_t page_header;
    uint64_t hidden_size;
};

void signs_note_record(struct signs *signs, const struct parsed *parsed);
void signs_note_title(struct signs *signs, const struct importer *importer, uint64_t number,
                      struct text line);
void signs_note_header(struct signs *signs, uint64_t number, struct text line);

/* Words the gravest doubt, if there is any. `named`: the user has given the format. */
void signs_voice(const struct signs *signs, const struct importer *chosen, bool named,
                 const char *name, struct error *doubt);

#endif
