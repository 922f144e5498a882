#include "systems/system.h"

#include "base/spec.h"
#include "base/suggest.h"
#include "systems/swap/swap.h"

const struct system *const systems[] = {
    &swap_system,
    NULL,
};

bool system_parse(const char *spec, struct system_choice *choice, struct error *error)
{
    struct suggestion suggestion = {.typed = spec};
    for (const struct system *const *system = systems; *system; system++) {
        if (spec_is(spec, (*system)->name)) {
            *choice = (struct system_choice){.type = *system};
            return spec_apply(spec, NULL, NULL, error);
        }
        suggestion_offer(&suggestion, (*system)->name);
    }
    suggestion_refuse(&suggestion, "system", error);
    return false;
}
