/* Which figures a report has, and how each series looks in them. */
#ifndef REPORT_FIGURE_H
#define REPORT_FIGURE_H

#include "report/comparison.h"

enum {
    MAX_DRAWN_PANELS = 32,
    MAX_DRAWN_SERIES = 24,
    MAX_OVERVIEW_TRACES = 12,
    FIGURES_A_PANEL = 6,
    MAX_FIGURES = 1 + MAX_DRAWN_PANELS * FIGURES_A_PANEL,
};

struct chart {
    const struct panel *panel;
    enum measure_id measure;
    bool against_writes; /* and not against the panel's axis */
};

/* A grid of charts, row by row, over one legend. A chart without a panel is a blank. */
struct figure {
    char name[96]; /* of its files: letters, digits and hyphens */
    struct chart charts[2 * MAX_OVERVIEW_TRACES];
    size_t columns, rows;
};

struct look {
    size_t series;
    const char *colour;
    const char *dashes; /* as gnuplot spells them */
    int marker;
};

struct figures {
    const struct comparison *comparison;
    struct figure *items; /* the overview, then FIGURES_A_PANEL for each panel that is drawn */
    size_t count;
    size_t panel_count;
    struct look looks[MAX_DRAWN_SERIES];
    size_t look_count;
    bool absolute; /* a lone series has nothing to be a ratio to */
};

/* Free `items` afterwards. */
bool figures_choose(struct figures *figures, const struct comparison *comparison,
                    struct error *error);

#endif
