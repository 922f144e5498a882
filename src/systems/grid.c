#include "systems/grid.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/units.h"

void grid_start(struct grid *grid)
{
    *grid = (struct grid){0};
    for (const struct job_part *part = job_parts; part < job_parts + JOB_PARTS; part++) {
        for (const struct setting *setting = part->settings; setting->name; setting++) {
            assert(grid->axis_count < MAX_AXES);
            grid->axes[grid->axis_count++] = (struct axis){.setting = setting, .part = part};
        }
    }
}

struct axis *grid_axis(struct grid *grid, const char *name)
{
    for (size_t i = 0; i < grid->axis_count; i++)
        if (setting_is(grid->axes[i].setting, name))
            return &grid->axes[i];
    return NULL;
}

static bool apply(const struct axis *axis, const char *text, struct job *job, struct error *error)
{
    return setting_parse(axis->setting, text, (char *)job + axis->part->offset, error);
}

/* Takes over `value`, which is NULL if it could not be made. */
static bool add_owned(struct axis *axis, char *value, struct error *error)
{
    struct job scratch = {0};
    if (!value || !apply(axis, value, &scratch, error) ||
        !reserve(&axis->values, &axis->capacity, axis->count + 1, sizeof *axis->values, error)) {
        free(value);
        return false;
    }
    axis->values[axis->count++] = value;
    return true;
}

bool axis_add(struct axis *axis, const char *text, struct error *error)
{
    return add_owned(axis, string_printf(error, "%s", text), error);
}

bool axis_add_list(struct axis *axis, const char *list, struct error *error)
{
    if (axis->part->is_of_reading)
        return axis_add(axis, list, error);
    for (;; list++) {
        list += strspn(list, " ");
        const int length = (int)strcspn(list, ",");
        if (!add_owned(axis, string_printf(error, "%.*s", length, list), error))
            return false;
        list += length;
        if (!*list)
            return true;
    }
}

static bool make_job(const struct grid *grid, const size_t *position, struct job *job,
                     struct error *error)
{
    for (size_t i = 0; i < grid->axis_count; i++) {
        const struct axis *axis = &grid->axes[i];
        if (axis->count > 0 && !apply(axis, axis->values[position[i]], job, error))
            return false;
    }
    return job_check(job, error);
}

/* Counts like an odometer. False when it has gone all the way round. */
static bool advance(const struct grid *grid, size_t *position)
{
    for (size_t i = grid->axis_count; i-- > 0;) {
        if (++position[i] < grid->axes[i].count)
            return true;
        position[i] = 0;
    }
    return false;
}

bool grid_expand(struct grid *grid, const char *trace, struct jobs *jobs, struct error *error)
{
    for (struct axis *axis = grid->axes; axis < grid->axes + grid->axis_count; axis++) {
        const char *initial = axis->setting->initial;
        if (axis->count == 0 && initial && !axis_add_list(axis, initial, error))
            return false;
    }

    struct job job = {.trace = trace};
    size_t position[MAX_AXES] = {0};
    do {
        if (jobs->count == MAX_JOBS)
            return FAIL_USAGE(error, "the settings make more than the limit of %s jobs",
                              format_count(MAX_JOBS).text);
        if (!make_job(grid, position, &job, error) ||
            !reserve(&jobs->items, &jobs->capacity, jobs->count + 1, sizeof job, error))
            return false;
        jobs->items[jobs->count++] = job;
    } while (advance(grid, position));
    return true;
}

void grid_free(struct grid *grid)
{
    for (struct axis *axis = grid->axes; axis < grid->axes + grid->axis_count; axis++) {
        for (size_t i = 0; i < axis->count; i++)
            free(axis->values[i]);
        free(axis->values);
    }
}
