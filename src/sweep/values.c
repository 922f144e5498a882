/* Recursion follows the document, whose depth is limited. NOLINTBEGIN(misc-no-recursion) */
#include "sweep/values.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "sweep/range.h"

static bool blame_value(const struct document *document, const yaml_node_t *node,
                        const struct axis *axis, struct error *error)
{
    error_prefix(error, "%s", axis->setting->name);
    return document_blame(document, node, error);
}

/* The texts of one value, a list or a range. */
static bool collect(const struct document *document, const yaml_node_t *node, bool of_counts,
                    struct strings *texts, struct error *error)
{
    if (texts->count > MAX_JOBS)
        return FAIL_IN(document, node, error, "there are more values than the limit of %d jobs",
                       MAX_JOBS);
    if (node->type == YAML_SCALAR_NODE)
        return document_text(document, node, error) &&
               strings_add(texts, error, "%s", scalar_text(node));
    if (node->type == YAML_MAPPING_NODE) {
        struct pairs pairs;
        return document_pairs(document, node, &pairs, error) &&
               range_expand(document, node, &pairs, of_counts, texts, error);
    }
    const yaml_node_t *item;
    size_t i = 0;
    for (; (item = document_item(document, node, i)); i++)
        if (!collect(document, item, of_counts, texts, error))
            return false;
    return i > 0 || FAIL_IN(document, node, error, "the list is empty");
}

/* Replaces each spec with one for each value of an option. */
static bool multiply(const struct axis *axis, struct strings *specs, const char *key,
                     const struct strings *texts, struct error *error)
{
    if (specs->count * texts->count > MAX_JOBS)
        return FAIL(error, "there are more combinations than the limit of %d jobs", MAX_JOBS);
    struct strings longer = {0};
    bool made = true;
    for (size_t i = 0; made && i < specs->count; i++)
        for (size_t j = 0; made && j < texts->count; j++)
            made = strings_add(&longer, error, "%s:%s=%s", specs->items[i], key, texts->items[j]) &&
                   axis_accepts(axis, longer.items[longer.count - 1], error);
    strings_free(specs);
    *specs = longer;
    return made;
}

static bool add_names(const struct document *document, const yaml_node_t *node,
                      const struct pair *name, const struct axis *axis, struct strings *specs,
                      struct error *error)
{
    const char *usual = axis->setting->initial;
    if (!name && (!usual || strchr(usual, ',')))
        return FAIL_IN(document, node, error, "%s: say whose options these are, with `name:`",
                       axis->setting->name);
    if (!name)
        return strings_add(specs, error, "%s", usual);
    if (!collect(document, name->value, false, specs, error))
        return false;
    for (size_t i = 0; i < specs->count; i++)
        if (!axis_accepts(axis, specs->items[i], error))
            return blame_value(document, name->value, axis, error);
    return true;
}

/* {name: cflru, window: [0.1, 0.5]} stands for cflru:window=0.1 and cflru:window=0.5. */
static bool collect_specs(const struct document *document, const yaml_node_t *node,
                          const struct pairs *pairs, const struct axis *axis, struct strings *specs,
                          struct error *error)
{
    const struct pair *name = pairs_find(pairs, "name");
    bool made = add_names(document, node, name, axis, specs, error);
    for (const struct pair *pair = pairs->items; made && pair < pairs->items + pairs->count;
         pair++) {
        if (pair == name)
            continue;
        struct strings texts = {0};
        made = collect(document, pair->value, false, &texts, error) &&
               (multiply(axis, specs, scalar_text(pair->key), &texts, error) ||
                blame_value(document, pair->key, axis, error));
        strings_free(&texts);
    }
    return made;
}

static bool add_mapping(const struct document *document, const yaml_node_t *node, struct axis *axis,
                        struct error *error)
{
    struct pairs pairs;
    if (!document_pairs(document, node, &pairs, error))
        return false;
    struct strings texts = {0};
    bool added = axis->setting->is_spec && !is_range(&pairs)
                     ? collect_specs(document, node, &pairs, axis, &texts, error)
                     : collect(document, node, axis->setting->type == SETTING_COUNT, &texts, error);
    for (size_t i = 0; added && i < texts.count; i++)
        added = axis_add(axis, texts.items[i], error) || blame_value(document, node, axis, error);
    strings_free(&texts);
    return added;
}

bool values_add(const struct document *document, const yaml_node_t *node, struct axis *axis,
                struct error *error)
{
    if (node->type == YAML_MAPPING_NODE)
        return add_mapping(document, node, axis, error);
    if (node->type == YAML_SCALAR_NODE)
        return document_text(document, node, error) &&
               (axis_add_list(axis, scalar_text(node), error) ||
                blame_value(document, node, axis, error));

    const yaml_node_t *item;
    size_t i = 0;
    for (; (item = document_item(document, node, i)); i++)
        if (!values_add(document, item, axis, error))
            return false;
    return i > 0 || FAIL_IN(document, node, error, "%s: the list is empty", axis->setting->name);
}

/* NOLINTEND(misc-no-recursion) */
