#include "report/comparison.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/json.h"
#include "base/path.h"
#include "report/axis.h"

/* The points of one trace. Jansson's objects serve as sets and maps, here and below. */
struct group {
    struct point *points, *end;
    json_t *varying; /* the names of the conditions that differ */
    const char *axis;
};

/* Numbers keys in order of appearance. */
static bool number_of(json_t *numbers, const char *key, size_t *number, struct error *error)
{
    const json_t *known = key ? json_object_get(numbers, key) : NULL;
    *number = known ? (size_t)json_integer_value(known) : json_object_size(numbers);
    return known ||
           json_object_set_new_nocheck(numbers, key, json_integer((json_int_t)*number)) == 0 ||
           FAIL(error, "out of memory");
}

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

static int in_order(const void *one, const void *other)
{
    const struct point *a = one;
    const struct point *b = other;
    const int orders[] = {ORDER(a->trace, b->trace), ORDER(a->panel, b->panel), ORDER(a->x, b->x),
                          ORDER(a->series, b->series)};
    for (size_t i = 0; i < COUNT_OF(orders); i++)
        if (orders[i])
            return orders[i];
    return ORDER(a->row, b->row);
}

static bool note_differences(json_t *names, const struct fields *a, const struct fields *b,
                             struct error *error)
{
    size_t unused;
    for (const struct field *field = NULL; (field = next_condition(a, field));)
        if (!field_equal(field, fields_find(b, field->name)) &&
            !number_of(names, field->name, &unused, error))
            return false;
    return true;
}

/* The row's varying conditions that are off the axis: exactly, as a key, or else for people. */
static char *describe(const struct group *group, const struct fields *row, bool exactly)
{
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    if (!stream)
        return NULL;
    const char *separator = "";
    for (const struct field *field = NULL; (field = next_condition(row, field));) {
        const bool names_lone_point = !group->axis && axis_is_memory(field->name);
        if (axis_covers(group->axis, field->name) ||
            !(names_lone_point || json_object_get(group->varying, field->name)))
            continue;
        struct formatted buffer;
        fprintf(stream, "%s%s %s", separator,
                exactly ? field->name : condition_title(field->name).text,
                exactly ? field_as_text(field, &buffer) : condition_text(field, &buffer));
        separator = ", ";
    }
    if (fclose(stream) == 0)
        return text;
    free(text);
    return NULL;
}

/* Numbers the panels from 0 as `axis` would have them, and counts them. */
static bool try_axis(struct group *group, const char *axis, size_t *panels, struct error *error)
{
    group->axis = axis;
    json_t *numbers = json_object();
    bool done = true;
    for (struct point *point = group->points; done && point < group->end; point++) {
        char *key = describe(group, point->row, true);
        done = number_of(numbers, key, &point->panel, error);
        free(key);
    }
    *panels = json_object_size(numbers);
    json_decref(numbers);
    return done;
}

static bool all_have_number(const struct group *group, const char *name)
{
    for (const struct point *point = group->points; point < group->end; point++)
        if (isnan(fields_number(point->row, name)))
            return false;
    return true;
}

/* Memory, if that joins any points into curves; or else the number that joins the most. */
static bool choose_axis(struct group *group, struct error *error)
{
    const char *best = NULL;
    size_t fewest;
    if (!try_axis(group, NULL, &fewest, error))
        return false;
    for (const struct field *field = NULL;
         !axis_is_memory(best) && (field = next_condition(group->points->row, field));) {
        const char *axis = field->name;
        if (axis_is_memory(axis) && !all_have_number(group, axis))
            axis = "mem_bytes"; /* sizes are mixed with shares */
        else if (!json_object_get(group->varying, axis))
            continue;
        size_t panels = fewest;
        if (all_have_number(group, axis) && !try_axis(group, axis, &panels, error))
            return false;
        if (panels < fewest) {
            best = axis;
            fewest = panels;
        }
    }
    return try_axis(group, best, &fewest, error);
}

static void find_baselines(struct point *points, struct point *end, const char *name)
{
    for (struct point *start = points, *next = points; start < end; start = next) {
        const struct fields *baseline = NULL;
        for (; next < end && next->panel == start->panel && next->x == start->x; next++)
            if (strcmp(series_name(next->row), name) == 0)
                baseline = next->row;
        for (struct point *point = start; point < next; point++)
            point->baseline = baseline;
    }
}

static bool add_panels(struct comparison *comparison, struct group *group, struct error *error)
{
    const struct fields *first = group->points->row;
    for (const struct point *point = group->points + 1; point < group->end; point++)
        if (!note_differences(group->varying, first, point->row, error) ||
            !note_differences(group->varying, point->row, first, error))
            return false;
    if (!choose_axis(group, error))
        return false;

    for (struct point *point = group->points; point < group->end; point++)
        point->x = group->axis ? fields_number(point->row, group->axis) : 0;
    qsort(group->points, (size_t)(group->end - group->points), sizeof *group->points, in_order);
    find_baselines(group->points, group->end, comparison->baseline);

    for (const struct point *point = group->points; point < group->end;) {
        struct panel *panel = &comparison->panels[comparison->panel_count++];
        *panel = (struct panel){.trace = fields_text(first, "trace"),
                                .conditions = describe(group, point->row, false),
                                .axis = group->axis,
                                .rank = point->panel,
                                .points = point};
        if (!panel->conditions)
            return FAIL(error, "out of memory");
        for (; point < group->end && point->panel == panel->rank; point++)
            panel->point_count++;
    }
    return true;
}

static bool name_panels(struct comparison *comparison, struct error *error)
{
    struct panel *end = comparison->panels + comparison->panel_count;
    json_t *names = json_object();
    bool done = true;
    size_t unused;
    for (const struct panel *panel = comparison->panels; done && panel < end; panel++)
        done = number_of(names, path_name(panel->trace), &unused, error);
    const bool distinct = json_object_size(names) == comparison->trace_count;
    json_decref(names);
    for (struct panel *panel = comparison->panels; panel < end; panel++)
        panel->name = distinct ? path_name(panel->trace) : panel->trace;
    return done;
}

static bool take_rows(struct comparison *comparison, const struct study *study, struct error *error)
{
    json_t *traces = json_object();
    json_t *series = json_object();
    bool done = true;
    for (size_t i = 0; done && i < study->row_count; i++) {
        struct point *point = &comparison->points[comparison->point_count++];
        point->row = &study->rows[i];
        done = number_of(traces, fields_text(point->row, "trace"), &point->trace, error) &&
               number_of(series, series_name(point->row), &point->series, error);
        comparison->series[point->series] = series_name(point->row);
    }
    comparison->trace_count = json_object_size(traces);
    comparison->series_count = json_object_size(series);
    json_decref(traces);
    json_decref(series);
    qsort(comparison->points, comparison->point_count, sizeof *comparison->points, in_order);
    return done;
}

bool comparison_make(struct comparison *comparison, const struct study *study, struct error *error)
{
    const size_t most = study->row_count + 1;
    *comparison = (struct comparison){
        .baseline = study->baseline,
        .series = allocate(most, sizeof *comparison->series, error),
        .panels = allocate(most, sizeof *comparison->panels, error),
        .points = allocate(most, sizeof *comparison->points, error),
    };
    bool done = comparison->series && comparison->panels && comparison->points &&
                take_rows(comparison, study, error);
    for (size_t start = 0, end = 0; done && start < comparison->point_count; start = end) {
        struct point *points = comparison->points;
        while (end < comparison->point_count && points[end].trace == points[start].trace)
            end++;
        struct group group = {points + start, points + end, json_object(), NULL};
        done = add_panels(comparison, &group, error);
        json_decref(group.varying);
    }
    return done && name_panels(comparison, error);
}

void comparison_free(struct comparison *comparison)
{
    for (size_t i = 0; i < comparison->panel_count; i++)
        free(comparison->panels[i].conditions);
    free(comparison->series);
    free(comparison->panels);
    free(comparison->points);
}
