#include "report/chart.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "report/axis.h"
#include "report/scale.h"

enum { Y_TICKS = 11, MAX_LABELLED_POINTS = 8 };

static bool starts_character(char byte)
{
    return ((unsigned char)byte & 0xc0) != 0x80;
}

size_t count_characters(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += starts_character(*text);
    return count;
}

void write_string(FILE *stream, const char *text, size_t most)
{
    const size_t count = count_characters(text);
    const size_t cut = most / 3;
    fputc('"', stream);
    for (size_t seen = 0; *text; text++) {
        seen += starts_character(*text);
        if (count > most && seen > cut && seen <= cut + count - most + 1)
            fputs(seen == cut + 1 && starts_character(*text) ? "…" : "", stream);
        else if ((unsigned char)*text < ' ' || *text == '\x7f')
            fputc(' ', stream);
        else if (strchr("`@\\{}", *text)) /* commands, macros, escapes and blocks */
            fprintf(stream, "\\%o", (unsigned)*text);
        else
            fprintf(stream, "%s%c", *text == '"' ? "\\" : "", *text);
    }
    fputc('"', stream);
}

static const struct point *end_of(const struct panel *panel)
{
    return panel->points + panel->point_count;
}

static bool has_series(const struct panel *panel, size_t series)
{
    for (const struct point *point = panel->points; point < end_of(panel); point++)
        if (point->series == series)
            return true;
    return false;
}

static void write_number(FILE *stream, double value, char after)
{
    if (isfinite(value))
        fprintf(stream, "%.12g%c", value, after);
    else
        fprintf(stream, "%s%c", isnan(value) ? "NaN" : "unbounded", after);
}

void chart_write_data(FILE *stream, const struct figures *figures, const struct chart *chart,
                      size_t *block)
{
    const struct panel *panel = chart->panel;
    const char *name = measures[chart->measure].name;
    const char *x_name = panel->axis ? panel->axis : "position";
    for (size_t series = 0; series < figures->look_count; series++) {
        if (!has_series(panel, series))
            continue;
        fprintf(stream, "# index %zu: ", (*block)++);
        write_string(stream, figures->comparison->series[series], SIZE_MAX);
        fputs(" on ", stream);
        write_string(stream, panel->trace, SIZE_MAX);
        fprintf(stream, "\n# %s\tratio\t%s\tbaseline\n",
                chart->against_writes ? "writes-ratio" : x_name, name);
        for (const struct point *point = panel->points; point < end_of(panel); point++) {
            if (point->series != series)
                continue;
            const double x = panel->axis ? point->x : (double)series;
            write_number(stream, chart->against_writes ? point_ratio(point, WRITES) : x, '\t');
            write_number(stream, point_ratio(point, chart->measure), '\t');
            write_number(stream, measure_value(chart->measure, point->row), '\t');
            write_number(stream,
                         point->baseline ? measure_value(chart->measure, point->baseline) : NAN,
                         '\n');
        }
        fputs("\n\n", stream);
    }
}

/* Defines x(ratio) or y(ratio), the place of a ratio, and sets that axis up for it. */
static void write_scale(FILE *stream, char axis, const struct scale *scale)
{
    fprintf(stream, "  %c(r) = ", axis);
    if (scale->band > 0)
        fprintf(stream, "r > %g ? 1 + %g * log(r / %#g) / log(%g / %#g) : ", scale->knee,
                scale->band, scale->knee, scale->high, scale->knee);
    fprintf(stream, "(r - %g) / %#g\n", scale->low, scale->knee - scale->low);
    fprintf(stream, "  set %crange [%g:%g]\n  set %ctics (", axis, scale->start, scale->end, axis);
    for (size_t i = 0; i < scale->tick_count; i++)
        fprintf(stream, "%s\"%g\" %c(%g)", i ? ", " : "", scale->ticks[i], axis, scale->ticks[i]);
    if (scale->unbounded > 0)
        fprintf(stream, ", \"∞\" %g", scale->unbounded);
    fputs(")\n", stream);
    if (scale->band == 0)
        return;
    fprintf(stream, "  set object rectangle from %s to graph 1, graph 1 behind %s\n",
            axis == 'y' ? "graph 0, first 1" : "first 1, graph 0",
            "fillcolor rgb shade fillstyle solid noborder");
    fprintf(stream, "  set label \"log\" at graph 1, %s textcolor rgb faint font small\n",
            axis == 'y' ? "first 1.3 center rotate by 90 offset 0.7, 0"
                        : "graph 1 right offset 0, 0.4");
}

/* Logarithmic if that spreads the points more evenly. */
static bool wants_logarithm(const struct panel *panel)
{
    const double low = panel->points->x;
    const double high = end_of(panel)[-1].x;
    const double median = panel->points[(panel->point_count - 1) / 2].x;
    return low > 0 && high >= 8 * low && median > low &&
           fabs(log(median / low) / log(high / low) - 0.5) + 0.1 <
               fabs((median - low) / (high - low) - 0.5);
}

/* Ticks stand at the points, as many as there is room to label. */
static void write_setting_axis(FILE *stream, const struct panel *panel, double width)
{
    const bool logarithmic = wants_logarithm(panel);
    const double low = logarithmic ? log(panel->points->x) : panel->points->x;
    const double high = logarithmic ? log(end_of(panel)[-1].x) : end_of(panel)[-1].x;
    const double margin = high > low ? 0.06 * (high - low) : fmax(fabs(low), 1);
    fprintf(stream, "  x(value) = %s\n  set xrange [%.12g:%.12g]\n  set xtics (",
            logarithmic ? "log(value)" : "value", low - margin, high + margin);
    double free_from = -INFINITY;
    for (const struct point *point = panel->points; point < end_of(panel); point++) {
        const struct formatted label = condition_number(panel->axis, point->x);
        const double place =
            ((logarithmic ? log(point->x) : point->x) - low) / (high - low + 2 * margin) * width;
        const double half = (double)strlen(label.text) * 2.6 + 1.5;
        if (place - half < free_from)
            continue;
        /* A tick's label is a format, in which a final % is doubled. */
        fprintf(stream, "%s\"%s%s\" x(%.12g)", point > panel->points ? ", " : "", label.text,
                strchr(label.text, '%') ? "%" : "", point->x);
        free_from = place + half;
    }
    fputs(")\n", stream);
}

/* Why the point has no ratio, or NULL if it has one. */
static const char *excuse(const struct chart *chart, const struct point *point)
{
    if (!point->baseline)
        return "baseline is missing";
    if (baseline_is_zero(chart->measure, point->baseline) ||
        (chart->against_writes && baseline_is_zero(WRITES, point->baseline)))
        return measures[chart->measure].no_ratio;
    return NULL;
}

/* Says why there is nothing to see: at each such x, or once if that is so throughout. */
static void write_excuses(FILE *stream, const struct chart *chart)
{
    const struct panel *panel = chart->panel;
    const char *first = excuse(chart, panel->points);
    bool throughout = first != NULL;
    for (const struct point *point = panel->points; point < end_of(panel); point++)
        throughout &= excuse(chart, point) == first;
    if (throughout) {
        fprintf(stream, "  set label \"%s\" at graph 0.5, 0.5 center textcolor rgb faint\n", first);
        return;
    }
    double last = -INFINITY;
    const double room = (end_of(panel)[-1].x - panel->points->x) / 20;
    for (const struct point *point = panel->points; point < end_of(panel); point++) {
        if (chart->against_writes || !excuse(chart, point) || point->x <= last + room)
            continue;
        fprintf(stream,
                "  set label \"%s\" at first x(%.12g), graph 0.5 center rotate by 90 "
                "textcolor rgb faint font small\n",
                excuse(chart, point), point->x);
        last = point->x;
    }
}

/* Series that stand side by side have room for their values. */
static void write_values(FILE *stream, const struct figures *figures, const struct chart *chart,
                         const struct scale *scale)
{
    for (const struct point *point = chart->panel->points; point < end_of(chart->panel); point++) {
        const double ratio = point_ratio(point, chart->measure);
        if (isfinite(ratio) && figures->look_count <= MAX_LABELLED_POINTS)
            fprintf(stream,
                    "  set label \"%s\" at %zu, y(%.12g) center offset 0, %s font small front\n",
                    format_ratio(ratio).text, point->series, ratio,
                    ratio > (scale->low + scale->knee) / 2 ? "-0.8" : "0.8");
    }
}

void chart_write(FILE *stream, const struct figures *figures, const struct chart *chart,
                 double width, size_t *block)
{
    const struct panel *panel = chart->panel;
    const struct scale scale = scale_for(panel, chart->measure, Y_TICKS);
    write_scale(stream, 'y', &scale);
    if (chart->against_writes) {
        const struct scale writes = scale_for(panel, WRITES, width / 21);
        write_scale(stream, 'x', &writes);
        fputs("  set arrow from x(1), graph 0 to x(1), graph 1 nohead linestyle 100\n", stream);
    } else if (panel->axis) {
        write_setting_axis(stream, panel, width);
    } else {
        fprintf(stream, "  x(value) = value\n  set xrange [-0.6:%g]\n  set xtics (\"\" -1)\n",
                (double)figures->look_count - 0.4);
        write_values(stream, figures, chart, &scale);
    }
    write_excuses(stream, chart);

    fputs("  plot y(1) linestyle 100", stream);
    for (size_t series = 0; series < figures->look_count; series++) {
        if (!has_series(panel, series))
            continue;
        fprintf(stream, ", \\\n    data index %zu using (x($1)):(", (*block)++);
        if (scale.unbounded > 0)
            fprintf(stream, "strcol(2) eq \"unbounded\" ? %g : ", scale.unbounded);
        fprintf(stream, "y($2)) with %s linestyle %zu",
                chart->against_writes || !panel->axis ? "points" : "linespoints", series + 1);
    }
    fputs("\n  unset label; unset object; unset arrow\n", stream);
}
