#include "report/table.h"

#include <math.h>
#include <string.h>

#include "base/units.h"
#include "systems/job.h"

struct column {
    const char *title;
    const char *field;
    struct formatted (*format)(const struct fields *row, double value);
    bool relative; /* also shown as a ratio to the first row of the group */
};

static struct formatted as_count(const struct fields *row, double count)
{
    (void)row;
    return format_count((uint64_t)count);
}

static struct formatted as_size(const struct fields *row, double bytes)
{
    (void)row;
    return format_size(bytes);
}

static struct formatted as_subpages(const struct fields *row, double subpages)
{
    return format_size(subpages * fields_number(row, "subpage_bytes"));
}

static struct formatted as_time(const struct fields *row, double ns)
{
    (void)row;
    return format_si(ns / 1e9, "s");
}

static struct formatted as_energy(const struct fields *row, double joules)
{
    (void)row;
    return format_si(joules, "J");
}

static struct formatted as_runs(const struct fields *row, double runs)
{
    (void)row;
    struct formatted out = {"unbounded"};
    if (!isnan(runs))
        snprintf(out.text, sizeof out.text, "%.3g", runs);
    return out;
}

static const struct column columns[] = {
    {"faults", "faults", as_count, true},
    {"written", "pcm_write_bytes", as_size, true},
    {"left dirty", "dirty_subpages_left", as_subpages, false},
    {"elapsed", "elapsed_ns", as_time, true},
    {"energy", "energy_j", as_energy, true},
    {"life, runs", "lifetime_runs", as_runs, true},
};

struct table {
    FILE *stream;
    const struct fields *rows;
    size_t count;
    int name_width;
    int widths[COUNT_OF(columns)];
    bool has_ratios;
};

static bool same_value(const struct fields *a, const struct fields *b, const char *name)
{
    return field_equal(fields_find(a, name), fields_find(b, name));
}

static bool same_group(const struct fields *a, const struct fields *b)
{
    for (const struct field *field = fields_find(a, FIRST_SETTING); field < a->items + a->count;
         field++)
        if (strcmp(field->name, "policy_options") != 0 && !same_value(a, b, field->name))
            return false;
    return same_value(a, b, "trace") && same_value(a, b, "frames");
}

static bool varies(const struct table *table, const char *name)
{
    for (size_t i = 1; i < table->count; i++)
        if (!same_value(table->rows, &table->rows[i], name))
            return true;
    return false;
}

static struct formatted cell(const struct column *column, const struct fields *row)
{
    return column->format(row, fields_number(row, column->field));
}

static int wider(int width, const char *text)
{
    return (int)strlen(text) > width ? (int)strlen(text) : width;
}

static void measure(struct table *table)
{
    table->name_width = wider(0, "policy");
    for (size_t c = 0; c < COUNT_OF(columns); c++)
        table->widths[c] = wider(0, columns[c].title);
    for (const struct fields *row = table->rows; row < table->rows + table->count; row++) {
        table->name_width = wider(table->name_width, fields_text(row, "policy"));
        table->has_ratios |= row > table->rows && same_group(row - 1, row);
        for (size_t c = 0; c < COUNT_OF(columns); c++)
            table->widths[c] = wider(table->widths[c], cell(&columns[c], row).text);
    }
}

static struct formatted ratio(const char *name, const struct fields *row,
                              const struct fields *first)
{
    const double ratio = fields_number(row, name) / fields_number(first, name);
    struct formatted out = {"-"};
    if (isfinite(ratio))
        snprintf(out.text, sizeof out.text, "%.*fx", ratio < 9.995 ? 2 : ratio < 99.95, ratio);
    return out;
}

/* The titles, when `row` is NULL. */
static void write_line(const struct table *table, const struct fields *row,
                       const struct fields *first)
{
    fprintf(table->stream, "%-*s", table->name_width, row ? fields_text(row, "policy") : "policy");
    int padding = 0; /* owed by an empty ratio, and dropped at the end of the line */
    for (size_t c = 0; c < COUNT_OF(columns); c++) {
        const struct column *column = &columns[c];
        fprintf(table->stream, "  %*s", padding + table->widths[c],
                row ? cell(column, row).text : column->title);
        padding = table->has_ratios && column->relative ? 6 : 0;
        if (padding && row && row != first) {
            fprintf(table->stream, " %5s", ratio(column->field, row, first).text);
            padding = 0;
        }
    }
    fputc('\n', table->stream);
}

static void write_trace_heading(FILE *stream, const struct fields *row)
{
    fprintf(
        stream, "%s: %s references%s, footprint %s\n", fields_text(row, "trace"),
        as_count(row, fields_number(row, "references")).text,
        fields_find(row, "trace_incomplete")->flag ? " (the intact part)" : "",
        format_size(fields_number(row, "footprint_pages") * fields_number(row, "page_bytes")).text);
}

/* Names the memory, and each setting that is not the same throughout the table. */
static void write_group_heading(const struct table *table, const struct fields *row)
{
    const double frames = fields_number(row, "frames");
    const double percent = fields_number(row, "mem_percent");
    fprintf(table->stream, "\nmemory %s (", format_size(fields_number(row, "mem_bytes")).text);
    if (!isnan(percent))
        fprintf(table->stream, "%g%%, ", percent);
    fprintf(table->stream, "%s frame%s)", as_count(row, frames).text, frames == 1 ? "" : "s");

    for (const struct field *field = fields_find(row, FIRST_SETTING);
         field < row->items + row->count; field++) {
        struct formatted buffer;
        if (strcmp(field->name, "policy_options") != 0 && strcmp(field->name, "mem_percent") != 0 &&
            varies(table, field->name))
            fprintf(table->stream, ", %s=%s", field->name, field_as_text(field, &buffer));
    }
    fputc('\n', table->stream);
}

static void write_trace(FILE *stream, const struct fields *rows, size_t count)
{
    struct table table = {.stream = stream, .rows = rows, .count = count};
    measure(&table);
    write_trace_heading(stream, rows);

    const struct fields *first = NULL;
    for (const struct fields *row = rows; row < rows + count; row++) {
        if (!first || !same_group(first, row)) {
            first = row;
            write_group_heading(&table, row);
            write_line(&table, NULL, NULL);
        }
        write_line(&table, row, first);
    }
}

void table_write(FILE *stream, const struct fields *rows, size_t count)
{
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && same_value(&rows[start], &rows[end], "trace") &&
               same_value(&rows[start], &rows[end], "references"))
            end++;
        fputs(start ? "\n" : "", stream);
        write_trace(stream, &rows[start], end - start);
    }
}
