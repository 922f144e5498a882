#include "cli/style.h"

const struct setting style_settings[] = {
    {.name = "json",
     .type = SETTING_FLAG,
     .offset = offsetof(struct style, json),
     .initial = "no",
     .help = "print every field as JSON"},
    {.name = "csv",
     .type = SETTING_FLAG,
     .offset = offsetof(struct style, csv),
     .initial = "no",
     .help = "print every field as CSV"},
    {0},
};

bool style_check(const struct style *style, struct error *error)
{
    return !(style->json && style->csv) || FAIL_USAGE(error, "give --json or --csv, not both");
}
