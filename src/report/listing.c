/* The table of results. */
#include "report/axis.h"
#include "report/html.h"

enum { MAX_LISTED_ROWS = 2000, MAX_UNFOLDED_ROWS = 120 };

static void write_row(FILE *stream, const struct panel *panel, const struct point *point)
{
    const bool is_first = point == panel->points || point[-1].x != point->x;
    fputs(is_first ? "<tr class=\"first\">" : "<tr>", stream);
    if (panel->axis)
        html(stream, "<td class=\"name\">$</td>",
             is_first ? condition_number(panel->axis, point->x).text : "");
    html(stream, "<td class=\"name\">$</td>", series_name(point->row));
    for (enum measure_id id = 0; id < MEASURES; id++) {
        html(stream, "<td>$ <small>$</small></td>",
             measure_format(id, measure_value(id, point->row)).text,
             point->row == point->baseline ? "" : format_ratio(point_ratio(point, id)).text);
        if (id == WRITES)
            html(stream, "<td>$</td>", measure_format(id, bytes_left_dirty(point->row)).text);
    }
    fputs("</tr>\n", stream);
}

static void write_panel(FILE *stream, const struct panel *panel, size_t rows, bool unfolded)
{
    html(stream,
         "<details$><summary>$ <small>$</small></summary>\n"
         "<div class=\"scroll\"><table class=\"listing\">\n<thead><tr>",
         unfolded ? " open" : "", panel->name, panel->conditions);
    if (panel->axis)
        html(stream, "<th class=\"name\">$</th>",
             axis_is_memory(panel->axis) ? "Memory" : axis_title(panel->axis).text);
    fputs("<th class=\"name\">Policy</th>", stream);
    for (enum measure_id id = 0; id < MEASURES; id++) {
        html(stream, "<th class=\"paired\">$$</th>", measures[id].title,
             id == LIFETIME ? ", runs" : "");
        if (id == WRITES)
            fputs("<th>Left dirty</th>", stream);
    }
    fputs("</tr></thead>\n<tbody>\n", stream);
    for (size_t i = 0; i < rows; i++)
        write_row(stream, panel, &panel->points[i]);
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
        write_panel(stream, panel, rows, i == 0 || comparison->point_count <= MAX_UNFOLDED_ROWS);
        room -= rows;
    }
}
