#include "report/figure.h"

#include <stdio.h>
#include <string.h>

#include "base/alloc.h"
#include "systems/swap/policy.h"

enum { OVERVIEW_COLUMNS = 4, NAME_STEM = 40 };

/* After Okabe and Ito, and Tol. The three counts share no factor, so no two looks are alike. */
static const char *const colours[] = {"#222222", "#d55e00", "#0072b2", "#009e73",
                                      "#cc79a7", "#e69f00", "#56b4e9", "#882255",
                                      "#999933", "#332288", "#888888"};
static const int markers[] = {6, 9, 5, 13, 2, 10, 7, 4, 1, 8, 12, 11, 3};
static const char *const dashes[] = {"solid", "(5,3)", "solid", "(8,3,1,3)",
                                     "(1,3)", "(9,4)", "(3,3)"};

/* A built-in policy looks the same in every report. */
static size_t reserved_style(const char *name)
{
    for (size_t i = 0; i < MAX_DRAWN_SERIES && builtin_policies[i]; i++)
        if (strcmp(builtin_policies[i]->name, name) == 0)
            return i;
    return MAX_DRAWN_SERIES;
}

static void choose_looks(struct figures *figures)
{
    const struct comparison *comparison = figures->comparison;
    bool taken[MAX_DRAWN_SERIES + 1] = {false};
    for (size_t i = 0; i < comparison->series_count && i < MAX_DRAWN_SERIES; i++) {
        figures->looks[figures->look_count++].series = i;
        taken[reserved_style(comparison->series[i])] = true;
    }
    size_t spare = 0;
    for (struct look *look = figures->looks; look < figures->looks + figures->look_count; look++) {
        size_t style = reserved_style(comparison->series[look->series]);
        if (style == MAX_DRAWN_SERIES) {
            while (spare < MAX_DRAWN_SERIES && taken[spare])
                spare++;
            style = spare++;
        }
        look->colour = colours[style % COUNT_OF(colours)];
        look->dashes = dashes[style % COUNT_OF(dashes)];
        look->marker = markers[style % COUNT_OF(markers)];
    }
}

/* "xpdf" for "traces/xpdf.bin", and "xpdf-subpage-256-b" with its conditions. */
static void make_stem(const struct panel *panel, char stem[NAME_STEM + 1])
{
    const char *dot = strrchr(panel->name, '.');
    char words[256];
    snprintf(words, sizeof words, "%.*s %s",
             (int)(dot ? (size_t)(dot - panel->name) : strlen(panel->name)), panel->name,
             panel->conditions);
    size_t length = 0;
    for (const char *c = words; *c && length < NAME_STEM; c++) {
        if ((*c >= 'a' && *c <= 'z') || (*c >= '0' && *c <= '9'))
            stem[length++] = *c;
        else if (*c >= 'A' && *c <= 'Z')
            stem[length++] = (char)(*c - 'A' + 'a');
        else if (length > 0 && stem[length - 1] != '-')
            stem[length++] = '-';
    }
    stem[length - (length > 0 && stem[length - 1] == '-')] = '\0';
    if (!*stem)
        memcpy(stem, "trace", sizeof "trace");
}

static bool name_is_taken(const struct figures *figures, const char *name)
{
    for (size_t i = 0; i < figures->count; i++)
        if (strcmp(figures->items[i].name, name) == 0)
            return true;
    return false;
}

static void add_panel(struct figures *figures, const struct panel *panel)
{
    static const enum measure_id order[FIGURES_A_PANEL] = {WRITES, WRITES_AND_DIRTY, LIFETIME,
                                                           TIME,   ENERGY,           FAULTS};
    char stem[NAME_STEM + 1];
    make_stem(panel, stem);
    for (size_t i = 0; i < FIGURES_A_PANEL; i++) {
        struct figure *figure = &figures->items[figures->count];
        *figure = (struct figure){
            .charts = {{panel, order[i], order[i] == FAULTS}}, .columns = 1, .rows = 1};
        const char *measure = measures[order[i]].name;
        snprintf(figure->name, sizeof figure->name, "%s-%s", stem, measure);
        for (int copy = 2; name_is_taken(figures, figure->name); copy++)
            snprintf(figure->name, sizeof figure->name, "%s-%d-%s", stem, copy, measure);
        figures->count++;
    }
    figures->panel_count++;
}

/* Each trace's first panel: its writes, and below them the same with what is left dirty. */
static void add_overview(struct figures *figures)
{
    const struct comparison *comparison = figures->comparison;
    const size_t traces = comparison->trace_count < MAX_OVERVIEW_TRACES ? comparison->trace_count
                                                                        : MAX_OVERVIEW_TRACES;
    const size_t bands = (traces + OVERVIEW_COLUMNS - 1) / OVERVIEW_COLUMNS;
    const size_t columns = (traces + bands - 1) / bands;
    struct figure *figure = &figures->items[figures->count++];
    *figure = (struct figure){.name = "overview", .columns = columns, .rows = 2 * bands};
    for (size_t i = 0; i < comparison->panel_count; i++) {
        const struct panel *panel = &comparison->panels[i];
        const size_t trace = panel->points->trace;
        if (panel->rank > 0 || trace >= traces)
            continue;
        struct chart *chart = &figure->charts[trace / columns * 2 * columns + trace % columns];
        chart[0] = (struct chart){panel, WRITES, false};
        chart[columns] = (struct chart){panel, WRITES_AND_DIRTY, false};
    }
}

/* How many panels each trace may have, so that a long one does not crowd out the rest. */
static size_t share_of_panels(const struct comparison *comparison)
{
    size_t of_rank[MAX_DRAWN_PANELS] = {0};
    for (size_t i = 0; i < comparison->panel_count; i++)
        if (comparison->panels[i].rank < MAX_DRAWN_PANELS)
            of_rank[comparison->panels[i].rank]++;
    size_t share = 1;
    for (size_t total = of_rank[0];
         share < MAX_DRAWN_PANELS && total + of_rank[share] <= MAX_DRAWN_PANELS; share++)
        total += of_rank[share];
    return share;
}

bool figures_choose(struct figures *figures, const struct comparison *comparison,
                    struct error *error)
{
    *figures = (struct figures){.comparison = comparison,
                                .absolute = comparison->series_count == 1,
                                .items = allocate(MAX_FIGURES, sizeof *figures->items, error)};
    if (!figures->items || comparison->trace_count == 0)
        return figures->items != NULL;
    choose_looks(figures);
    add_overview(figures);
    const size_t share = share_of_panels(comparison);
    for (size_t i = 0; i < comparison->panel_count && figures->panel_count < MAX_DRAWN_PANELS; i++)
        if (comparison->panels[i].rank < share)
            add_panel(figures, &comparison->panels[i]);
    return true;
}
