/* A YAML file as a tree, within limits, with errors that name the line. */
#ifndef SWEEP_DOCUMENT_H
#define SWEEP_DOCUMENT_H

#include <yaml.h>

#include "base/error.h"

struct document {
    const char *name; /* for messages */
    char *text;       /* UTF-8, without a byte-order mark */
    yaml_document_t tree;
    bool loaded;
};

struct pair {
    const yaml_node_t *key; /* a scalar */
    const yaml_node_t *value;
};

enum { MAX_PAIRS = 128 };

struct pairs {
    struct pair items[MAX_PAIRS];
    size_t count;
};

/* Free it after a failure too. A document that loads has a root, and no cycle of aliases. */
bool document_load(struct document *document, const char *path, const char *name,
                   struct error *error);

void document_free(struct document *document);

const yaml_node_t *document_root(const struct document *document);

/* The nth item of a sequence, or NULL past its end. */
const yaml_node_t *document_item(const struct document *document, const yaml_node_t *sequence,
                                 size_t n);

/* A mapping's pairs, those that `<<` merges in included. A repeated key is an error. */
bool document_pairs(const struct document *document, const yaml_node_t *mapping,
                    struct pairs *pairs, struct error *error);

/* NULL when there is no such key. */
const struct pair *pairs_find(const struct pairs *pairs, const char *key);

static inline const char *scalar_text(const yaml_node_t *scalar)
{
    return (const char *)scalar->data.scalar.value;
}

/* The text of a node that must be one value, and not an empty one. NULL on failure. */
const char *document_text(const struct document *document, const yaml_node_t *node,
                          struct error *error);

/* Puts "plan.yaml:3" in front of an error, and returns false. */
bool document_blame(const struct document *document, const yaml_node_t *node, struct error *error);

#define FAIL_IN(document, node, error, ...) \
    (error_set(error, ERROR_INPUT, __VA_ARGS__), document_blame(document, node, error), false)

#endif
