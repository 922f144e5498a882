/* The choice between a table, --json and --csv. */
#ifndef CLI_STYLE_H
#define CLI_STYLE_H

#include "base/settings.h"

struct style {
    bool json;
    bool csv;
};

/* Describes struct style. */
extern const struct setting style_settings[];

bool style_check(const struct style *style, struct error *error);

static inline bool style_is_data(const struct style *style)
{
    return style->json || style->csv;
}

/* As JSON or CSV, on standard output. */
bool style_print(const struct style *style, const struct fields *rows, size_t count,
                 struct error *error);

#endif
