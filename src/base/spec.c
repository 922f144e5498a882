#include "base/spec.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/alloc.h"
#include "base/suggest.h"

size_t spec_name_length(const char *spec)
{
    return strcspn(spec, ":");
}

bool spec_is(const char *spec, const char *name)
{
    const size_t length = spec_name_length(spec);
    return length == strlen(name) && strncasecmp(spec, name, length) == 0;
}

static bool fail_unknown(const char *key, const struct setting *table, struct error *error)
{
    if (!table || !table->name)
        return FAIL_USAGE(error, "unknown option '%s'; it takes none", key);
    struct suggestion suggestion = {.typed = key};
    for (const struct setting *setting = table; setting->name; setting++)
        suggestion_offer(&suggestion, setting->name);
    suggestion_refuse(&suggestion, "option", error);
    return false;
}

static uint64_t bit_of(const struct setting *table, const struct setting *setting)
{
    return UINT64_C(1) << (setting - table) % 64;
}

/* `given` has a bit for each setting that the spec has named so far. */
static bool apply_option(char *option, const struct setting *table, void *target, uint64_t *given,
                         struct error *error)
{
    const char *key = strsep(&option, "=");
    const struct setting *setting = settings_find(table, key);
    if (!setting)
        return fail_unknown(key, table, error);

    for (const struct setting *other = table; other->name; other++) {
        if (!(*given & bit_of(table, other)) || other->offset != setting->offset)
            continue;
        return other == setting ? FAIL_USAGE(error, "option '%s' is given twice", key)
                                : FAIL_USAGE(error, "'%s' and '%s' set the same thing; give one",
                                             other->name, key);
    }
    *given |= bit_of(table, setting);

    if (!option && setting->type != SETTING_FLAG)
        return FAIL_USAGE(error, "expected %s=%s", key, setting_value_name(setting));
    return setting_parse(setting, option ? option : "yes", target, error) ||
           FAIL_AT(error, "%s", key);
}

bool spec_apply(const char *spec, const struct setting *table, void *target, struct error *error)
{
    char *copy = string_printf(error, "%s", spec);
    if (!copy)
        return false;

    char *rest = copy;
    const char *name = strsep(&rest, ":");
    uint64_t given = 0;
    bool ok = true;
    while (ok && rest)
        ok = apply_option(strsep(&rest, ":"), table, target, &given, error);
    if (!ok && *name)
        error_prefix(error, "%s", name);
    free(copy);
    return ok;
}
