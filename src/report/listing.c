/* The table of results. */
#include "report/axis.h"
#include "report/html.h"

enum { MAX_LISTED_ROWS = 2000, MAX_UNFOLDED_ROWS = 120 };

/* Texts that some systems give, which have a column after the measures. */
static const struct {
    const char *title, *field;
} remarks[] = {{"Bottleneck", "bottleneck"}};

/* Those that a panel's table has. */
struct columns {
    bool measures[MEASURES];
    bool remarks[COUNT_OF(remarks)];
};

static struct columns columns_of(const struct comparison *comparison, const struct panel *panel)
{
    struct columns columns = {0};
    for (enum measure_id id = 0; id < MEASURES; id++)
        columns.measures[id] = measure_applies(comparison, id, panel->points, panel->point_count);
    for (size_t r = 0; r < COUNT_OF(remarks); r++)
        for (size_t i = 0; i < panel->point_count; i++)
            columns.remarks[r] |= fields_find(panel->points[i].row, remarks[r].field) != NULL;
    return columns;
}

static void write_measure(FILE *stream, enum measure_id id, const struct point *point)
{
    const struct formatted value = measure_format(id, measure_value(id, point->row));
    if (id >= FIRST_OWN)
        html(stream, "<td>$</td>", row_has(point->row, id) ? value.text : "");
    else
        html(stream, "<td>$ <small>$</small></td>", value.text,
             point->row == point->baseline ? "" : format_ratio(point_ratio(point, id)).text);
    if (id == WRITES)
        html(stream, "<td>$</td>", measure_format(id, bytes_left_dirty(point->row)).text);
}

static void write_row(FILE *stream, const struct comparison *comparison, const struct panel *panel,
                      const struct columns *columns, const struct point *point)
{
    const bool is_first = point == panel->points || point[-1].x != point->x;
    fputs(is_first ? "<tr class=\"first\">" : "<tr>", stream);
    if (panel->axis)
        html(stream, "<td class=\"label\">$</td>",
             is_first ? condition_number(panel->axis, point->x).text : "");
    html(stream, "<td class=\"label\">$</td>", comparison->series[point->series]);
    for (enum measure_id id = 0; id < MEASURES; id++)
        if (columns->measures[id])
            write_measure(stream, id, point);
    for (size_t r = 0; r < COUNT_OF(remarks); r++)
        if (columns->remarks[r])
            html(stream, "<td class=\"label\">$</td>", fields_text(point->row, remarks[r].field));
    fputs("</tr>\n", stream);
}

static void write_panel(FILE *stream, const struct comparison *comparison,
                        const struct panel *panel, size_t rows, bool unfolded)
{
    const struct columns columns = columns_of(comparison, panel);
    html(stream,
         "<details$><summary>$ <small>$</small></summary>\n"
         "<div class=\"scroll\"><table class=\"listing\">\n<thead><tr>",
         unfolded ? " open" : "", panel->name, panel->conditions);
    if (panel->axis)
        html(stream, "<th class=\"name\">$</th>",
             axis_is_memory(panel->axis) ? "Memory" : axis_title(panel->axis).text);
    html(stream, "<th class=\"name\">$</th>", comparison->of_systems ? "System" : "Policy");
    for (enum measure_id id = 0; id < MEASURES; id++) {
        if (columns.measures[id])
            html(stream, "<th class=\"$\">$$</th>", id < FIRST_OWN ? "paired" : "own",
                 measures[id].title, id == LIFETIME ? ", runs" : "");
        if (id == WRITES)
            fputs("<th>Left dirty</th>", stream);
    }
    for (size_t r = 0; r < COUNT_OF(remarks); r++)
        if (columns.remarks[r])
            html(stream, "<th class=\"name\">$</th>", remarks[r].title);
    fputs("</tr></thead>\n<tbody>\n", stream);
    for (size_t i = 0; i < rows; i++)
        write_row(stream, comparison, panel, &columns, &panel->points[i]);
    fputs("</tbody></table></div></details>\n", stream);
}

void listing_write(FILE *stream, const struct comparison *comparison)
{
    html(stream,
         "<h2 id=\"results\">Results</h2>\n<p class=\"note\">Beside each value is its ratio to $, "
         "or a dash where the baseline is zero or missing. Every field, in full, is in "
         "results.csv and results.json.",
         comparison->baseline);
    if (comparison->point_count > MAX_LISTED_ROWS)
        html(stream, " <b>The page holds the first $ of $ rows.</b>",
             format_count(MAX_LISTED_ROWS).text, format_count(comparison->point_count).text);
    fputs("</p>\n", stream);
    size_t room = MAX_LISTED_ROWS;
    for (size_t i = 0; room > 0 && i < comparison->panel_count; i++) {
        const struct panel *panel = &comparison->panels[i];
        const size_t rows = panel->point_count < room ? panel->point_count : room;
        write_panel(stream, comparison, panel, rows,
                    i == 0 || comparison->point_count <= MAX_UNFOLDED_ROWS);
        room -= rows;
    }
}
