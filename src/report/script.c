#include "report/script.h"

#include <math.h>
#include <stdint.h>

#include "report/axis.h"
#include "report/chart.h"

/* In points. A figure is as wide as one column of a paper, or as both. */
enum {
    COLUMN = 240,
    BOTH_COLUMNS = 504,
    LINE = 11,
    LEFT = 44,
    BETWEEN = 31,
    RIGHT = 10,
    BELOW = 30,
    LEGEND_SAMPLE = 26,
    LONGEST_NAME = 40,
    LONGEST_BASELINE = 16,
    LEGEND_CELL = 78,
    MANY_SERIES = 6,
};

struct layout {
    double width, height;
    double chart_width, chart_height;
    double above; /* each chart, for its title */
    struct {
        double x;
        size_t line;
    } entries[MAX_DRAWN_SERIES]; /* of the legend */
    double legend_width;
    size_t legend_lines;
};

static size_t characters_in(double width)
{
    return (size_t)(width / CHARACTER_WIDTH);
}

/* Entries line up in cells, and a long one takes several. */
static void lay_out_legend(struct layout *layout, const struct figures *figures)
{
    double x = 0;
    layout->legend_lines = 1;
    for (size_t i = 0; i < figures->look_count; i++) {
        const double characters = (double)count_characters(figures->comparison->series[i]);
        const double width = LEGEND_SAMPLE + fmin(characters, LONGEST_NAME) * CHARACTER_WIDTH;
        if (x + width > layout->width) {
            x = 0;
            layout->legend_lines++;
        }
        layout->entries[i].x = x;
        layout->entries[i].line = layout->legend_lines - 1;
        layout->legend_width = fmax(layout->legend_width, x + width);
        x += LEGEND_CELL * ceil(width / LEGEND_CELL);
    }
}

static struct layout lay_out(const struct figures *figures, const struct figure *figure)
{
    const double columns = (double)figure->columns;
    struct layout layout = {.width = columns > 1 ? BOTH_COLUMNS : COLUMN,
                            .chart_height = figure->rows > 1 ? 104 : 118,
                            .above = LINE + 7};
    layout.chart_width = (layout.width - LEFT - RIGHT - (columns - 1) * BETWEEN) / columns;
    for (size_t i = 0; i < figure->columns * figure->rows; i++)
        if (figure->charts[i].panel && *figure->charts[i].panel->conditions)
            layout.above = 2 * LINE + 7;

    if (figures->look_count > MANY_SERIES)
        layout.chart_height *= 1.5;
    lay_out_legend(&layout, figures);
    layout.height = (double)figure->rows * (layout.above + layout.chart_height + BELOW) +
                    (double)layout.legend_lines * LINE + 6 -
                    floor((double)figure->rows / 2) * (layout.above + LINE - 6);
    return layout;
}

static void write_preamble(FILE *stream, const struct figures *figures, const struct figure *figure,
                           const struct layout *layout)
{
    fprintf(stream,
            "# Redraw with: gnuplot %s.gp\n"
            "# pcmsim writes this file anew with each report, so restyle a copy.\n"
            "reset\nset encoding utf8\nname = \"%s\"\ndata = \"%s.dat\"\n"
            "width = %.1f; height = %.1f # points\n"
            "shade = \"#f0f0ec\"; faint = \"#666666\"; small = \",7\"\nper = \"%s\"",
            figure->name, figure->name, figure->name, layout->width, layout->height,
            figures->absolute ? "" : " / ");
    if (!figures->absolute) {
        fputs(" . ", stream);
        write_string(stream, figures->comparison->baseline, LONGEST_BASELINE);
    }
    fputs("\nset border 3 linewidth 0.6 linecolor rgb \"#444444\"\n"
          "set tics nomirror out scale 0.4 textcolor rgb \"#222222\"\n"
          "set xtics offset 0, 0.2\nset ytics offset 0.5, 0\nunset key\n"
          "\ndo for [format in \"svg pdf\"] {\n"
          "  if (format eq \"svg\") {\n"
          "    set terminal svg size 2 * width, 2 * height dynamic noenhanced background \"white\" "
          "font \"Arial,8\" fontscale 2 linewidth 1.8 dashlength 1.5\n"
          "    marker = 1.05\n"
          "  } else {\n"
          "    set terminal pdfcairo size width / 72, height / 72 noenhanced background \"white\" "
          "font \"Helvetica,8\" fontscale 0.75 linewidth 1.6\n"
          "    marker = 0.42\n"
          "  }\n"
          "  set output name . \".\" . format\n"
          "  set style line 100 linecolor rgb \"#999999\" linewidth 0.5\n"
          "  set grid ytics linetype 1 linecolor rgb \"#dddddd\" linewidth 0.4\n",
          stream);
    for (const struct look *look = figures->looks; look < figures->looks + figures->look_count;
         look++)
        fprintf(stream,
                "  set style line %zu linecolor rgb \"%s\" dashtype %s pointtype %d "
                "pointsize marker linewidth 1\n",
                look->series + 1, look->colour, look->dashes, look->marker);
    fputs("  set multiplot\n", stream);
}

static void write_label(FILE *stream, const char *text, size_t most, double x, double y,
                        const char *style)
{
    fputs("  set label ", stream);
    write_string(stream, text, most);
    fprintf(stream, " at screen %.1f / width, %.1f / height %s\n", x, y, style);
}

/* Placed by hand, since gnuplot's own key is measured differently by each terminal. */
static void write_legend(FILE *stream, const struct figures *figures, const struct figure *figure,
                         const struct layout *layout)
{
    const bool has_lines = figure->charts->panel->axis && !figure->charts->against_writes;
    const double left = (layout->width - layout->legend_width) / 2 + 2;
    for (size_t i = 0; i < figures->look_count; i++) {
        const size_t line = layout->legend_lines - layout->entries[i].line;
        const double x = left + layout->entries[i].x;
        const double y = (double)line * LINE - 2;
        if (has_lines)
            fprintf(stream,
                    "  set arrow from screen %.1f / width, %.1f / height "
                    "rto screen 20.0 / width, 0 nohead linestyle %zu\n",
                    x, y, i + 1);
        char style[128];
        snprintf(style, sizeof style, "point linecolor rgb \"%s\" pointtype %d pointsize marker",
                 figures->looks[i].colour, figures->looks[i].marker);
        write_label(stream, "", 1, x + 10, y, style);
        write_label(stream, figures->comparison->series[i], LONGEST_NAME, x + 23, y, "left");
    }
}

/* In a grid, each pair of rows shares its titles and its x label. */
static void write_frame(FILE *stream, const struct figure *figure, const struct layout *layout,
                        size_t index)
{
    const struct chart *chart = &figure->charts[index];
    const size_t row = index / figure->columns;
    const size_t column = index % figure->columns;
    const size_t pairs = (row + 1) / 2;
    const double left = LEFT + (double)column * (layout->chart_width + BETWEEN);
    const double top = layout->height - layout->above -
                       (double)row * (layout->above + layout->chart_height + BELOW) +
                       (double)pairs * (layout->above + LINE - 6);
    const double bottom = top - layout->chart_height;
    const double middle = left + layout->chart_width / 2;
    fprintf(stream,
            "  set lmargin at screen %.1f / width; set rmargin at screen %.1f / width\n"
            "  set bmargin at screen %.1f / height; set tmargin at screen %.1f / height\n",
            left, left + layout->chart_width, bottom, top);

    const size_t room = characters_in(layout->chart_width + 2 * RIGHT);
    if (row % 2 == 0) {
        write_label(stream, chart->panel->name, room * 9 / 10, middle, top + layout->above - 9,
                    "center font \",9\"");
        if (*chart->panel->conditions)
            write_label(stream, chart->panel->conditions, room * 4 / 3, middle, top + 9,
                        "center textcolor rgb faint font small");
    }
    if (chart->against_writes)
        fprintf(stream,
                "  set label \"Writes\" . per at screen %.1f / width, %.1f / height "
                "center\n",
                middle, bottom - 21);
    else if (row % 2 == 1 || figure->rows == 1)
        write_label(stream, axis_title(chart->panel->axis).text, SIZE_MAX, middle, bottom - 21,
                    "center");
    if (column == 0)
        fprintf(stream,
                "  set label \"%s\" . per at screen 7 / width, %.1f / height "
                "center rotate by 90\n",
                measures[chart->measure].title, (top + bottom) / 2);
}

void script_write(FILE *stream, const struct figures *figures, const struct figure *figure)
{
    const struct layout layout = lay_out(figures, figure);
    write_preamble(stream, figures, figure, &layout);
    write_legend(stream, figures, figure, &layout);
    size_t block = 0;
    for (size_t i = 0; i < figure->columns * figure->rows; i++) {
        if (!figure->charts[i].panel)
            continue;
        fputc('\n', stream);
        write_frame(stream, figure, &layout, i);
        chart_write(stream, figures, &figure->charts[i], layout.chart_width, layout.chart_height,
                    &block);
    }
    fputs("  unset multiplot\n  unset output\n}\n", stream);
}

void script_write_data(FILE *stream, const struct figures *figures, const struct figure *figure)
{
    size_t block = 0;
    for (size_t i = 0; i < figure->columns * figure->rows; i++)
        if (figure->charts[i].panel)
            chart_write_data(stream, figures, &figure->charts[i], &block);
}
