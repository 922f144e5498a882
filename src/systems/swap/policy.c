#include "systems/swap/policy.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/spec.h"
#include "base/suggest.h"

struct policy_options policy_options(const pcmsim_policy *policy)
{
    static const enum setting_type types[] = {
        [PCMSIM_FLAG] = SETTING_FLAG,
        [PCMSIM_COUNT] = SETTING_COUNT,
        [PCMSIM_REAL] = SETTING_REAL,
        [PCMSIM_CHOICE] = SETTING_CHOICE,
    };
    struct policy_options options = {0};
    struct setting *setting = options.table;
    for (const pcmsim_option *option = policy->options; option && option->name; option++)
        *setting++ = (struct setting){
            .name = option->name,
            .type = types[option->type],
            .offset = option->offset,
            .initial = option->initial,
            .min = option->min,
            .max = option->max,
            .choices = option->choices,
            .help = option->help,
        };
    return options;
}

static const pcmsim_policy *find_builtin(const char *spec, struct error *error)
{
    struct suggestion suggestion = {.typed = spec};
    for (const pcmsim_policy *const *policy = builtin_policies; *policy; policy++) {
        if (spec_is(spec, (*policy)->name))
            return *policy;
        suggestion_offer(&suggestion, (*policy)->name);
    }
    suggestion_refuse(&suggestion, "policy", error);
    return NULL;
}

bool policy_parse(const char *spec, struct policy_choice *choice, struct error *error)
{
    *choice = (struct policy_choice){.spec = spec, .type = find_builtin(spec, error)};
    void *state = choice->type ? policy_new_state(choice, error) : NULL;
    const bool valid = state != NULL;
    free(state);
    return valid;
}

void *policy_new_state(const struct policy_choice *choice, struct error *error)
{
    void *state = allocate(1, choice->type->state_size, error);
    if (!state)
        return NULL;
    const struct policy_options options = policy_options(choice->type);
    settings_reset(options.table, state);
    if (spec_apply(choice->spec, options.table, state, error))
        return state;
    free(state);
    return NULL;
}

void policy_describe(const struct policy_choice *choice, struct fields *fields)
{
    struct error ignored;
    void *state = policy_new_state(choice, &ignored);
    if (!state) {
        fields->out_of_memory = true;
        return;
    }
    struct fields values = {0};
    settings_describe(policy_options(choice->type).table, state, &values);

    char text[2048] = "";
    for (size_t i = 0; i < values.count; i++) {
        const size_t used = strlen(text);
        struct formatted buffer;
        snprintf(text + used, sizeof text - used, "%s%s=%s", i ? ":" : "", values.items[i].name,
                 field_as_text(&values.items[i], &buffer));
    }
    fields_add_text(fields, "policy_options", *text ? text : NULL);
    fields->out_of_memory |= values.out_of_memory;
    fields_free(&values);
    free(state);
}
