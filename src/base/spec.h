/* NAME[:key=value...], the one spelling of policies, devices, systems, formats and patterns. */
#ifndef BASE_SPEC_H
#define BASE_SPEC_H

#include "base/settings.h"

/* Whether the NAME in `spec` is `name`, in either letter case. */
bool spec_is(const char *spec, const char *name);

/* How many bytes of `spec` are its NAME. */
size_t spec_name_length(const char *spec);

/* Applies the key=value parts to `target`. `table` may be NULL, and holds no SETTING_TEXT. */
bool spec_apply(const char *spec, const struct setting *table, void *target, struct error *error);

#endif
