#include "trace/import/nearest.h"

#include <string.h>

#include "trace/import/heading.h"

/* An operation in its place, or two numbers in theirs. */
#define LEAST_LIKENESS 4

static int compare_cells(const struct importer *importer, struct cell sample, struct cell cell)
{
    enum record_kind kind;
    if (cell_operation(sample, importer->operations, &kind))
        return cell_operation(cell, importer->operations, &kind) ? 5 : -1;
    if (!resembles_number(cell.text))
        return 0;
    if (sample.text.end[-1] == ':')
        return cell.text.end[-1] == ':' ? 3 : -2;
    bool is_count = text_length(sample.text) <= 2;
    return is_count && has_hex_prefix(cell.text) ? -1 : 2;
}

static int likeness(const struct importer *importer, const struct row *row)
{
    struct row sample;
    row_split((struct text){importer->sample, strchr(importer->sample, 0)}, &sample);
    int score = 0;
    for (size_t i = 0; i < sample.count || i < row->count; i++)
        score += i < sample.count && i < row->count
                     ? compare_cells(importer, sample.cells[i], row->cells[i])
                     : -1;
    return score;
}

const struct importer *nearest_importer(const struct importer *const *table, struct text line)
{
    struct row row;
    row_split(line, &row);
    const struct importer *nearest = NULL;
    for (int best = LEAST_LIKENESS - 1; *table; table++) {
        int score = (*table)->sample ? likeness(*table, &row) : 0;
        if (score > best) {
            best = score;
            nearest = *table;
        }
    }
    return nearest;
}
