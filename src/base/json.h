/* Rows of fields as Jansson's values. */
#ifndef BASE_JSON_H
#define BASE_JSON_H

#include <jansson.h>

#include "base/fields.h"

/* A file's name need not be UTF-8, but JSON must: then all that is not ASCII becomes '?'. */
json_t *json_from_text(const char *text);

/* NULL when out of memory, as above. */
json_t *json_from_fields(const struct fields *fields);

/* Adds each member of a flat object. */
void json_to_fields(json_t *object, struct fields *fields);

#endif
