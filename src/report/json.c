#include "report/json.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

/* A file's name need not be UTF-8, but JSON must. */
static json_t *string_of(const char *text)
{
    json_t *string = json_string(text);
    char *ascii = string ? NULL : strdup(text);
    if (!ascii)
        return string;
    for (char *c = ascii; *c; c++)
        if ((unsigned char)*c > 0x7f)
            *c = '?';
    string = json_string(ascii);
    free(ascii);
    return string;
}

static json_t *value_of(const struct field *field)
{
    switch (field->type) {
    case FIELD_FLAG:
        return json_boolean(field->flag);
    case FIELD_COUNT:
        return field->count <= INT64_MAX ? json_integer((json_int_t)field->count)
                                         : json_real((double)field->count);
    case FIELD_REAL:
        return json_real(field->real);
    case FIELD_TEXT:
        return string_of(field->text);
    case FIELD_NULL:
        break;
    }
    return json_null();
}

/* The caller checks the stream for write errors. */
static bool write_object(FILE *stream, const struct fields *row, struct error *error)
{
    json_t *object = json_object();
    bool made = object != NULL;
    for (size_t i = 0; made && i < row->count; i++)
        made = json_object_set_new(object, row->items[i].name, value_of(&row->items[i])) == 0;
    char *text =
        made ? json_dumps(object, JSON_INDENT(2) | JSON_REAL_PRECISION(FIELD_DIGITS)) : NULL;
    json_decref(object);
    if (!text)
        return FAIL(error, "out of memory");
    fputs(text, stream);
    free(text);
    return true;
}

bool json_write_rows(FILE *stream, const struct fields *rows, size_t count, struct error *error)
{
    fputc('[', stream);
    for (size_t i = 0; i < count; i++) {
        fputs(i ? ", " : "", stream);
        if (!write_object(stream, &rows[i], error))
            return false;
    }
    fputs("]\n", stream);
    return true;
}

bool json_write_row(FILE *stream, const struct fields *row, struct error *error)
{
    if (!write_object(stream, row, error))
        return false;
    fputc('\n', stream);
    return true;
}
