#include "base/json.h"

#include <stdlib.h>
#include <string.h>

json_t *json_from_text(const char *text)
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
        return json_from_text(field->text);
    case FIELD_NULL:
        break;
    }
    return json_null();
}

json_t *json_from_fields(const struct fields *fields)
{
    json_t *object = json_object();
    for (size_t i = 0; i < fields->count; i++) {
        if (json_object_set_new(object, fields->items[i].name, value_of(&fields->items[i])) != 0) {
            json_decref(object);
            return NULL;
        }
    }
    return object;
}

void json_to_fields(json_t *object, struct fields *fields)
{
    const char *name;
    json_t *value;
    json_object_foreach(object, name, value)
    {
        if (json_is_boolean(value))
            fields_add_flag(fields, name, json_is_true(value));
        else if (json_is_integer(value))
            fields_add_count(fields, name, (uint64_t)json_integer_value(value));
        else if (json_is_real(value))
            fields_add_real(fields, name, json_real_value(value));
        else
            fields_add_text(fields, name, json_string_value(value));
    }
}
