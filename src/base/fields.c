#include "base/fields.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"

static void free_field(const struct field *field)
{
    free(field->name);
    if (field->type == FIELD_TEXT)
        free(field->text);
}

static void add(struct fields *fields, const char *name, struct field field)
{
    struct error ignored;
    field.name = strdup(name);
    if (field.name && (field.type != FIELD_TEXT || field.text) &&
        reserve(&fields->items, &fields->capacity, fields->count + 1, sizeof field, &ignored)) {
        fields->items[fields->count++] = field;
    } else {
        free_field(&field);
        fields->out_of_memory = true;
    }
}

void fields_add_null(struct fields *fields, const char *name)
{
    add(fields, name, (struct field){.type = FIELD_NULL});
}

void fields_add_flag(struct fields *fields, const char *name, bool flag)
{
    add(fields, name, (struct field){.type = FIELD_FLAG, .flag = flag});
}

void fields_add_count(struct fields *fields, const char *name, uint64_t count)
{
    add(fields, name, (struct field){.type = FIELD_COUNT, .count = count});
}

void fields_add_real(struct fields *fields, const char *name, double real)
{
    add(fields, name,
        (struct field){.type = isfinite(real) ? FIELD_REAL : FIELD_NULL, .real = real});
}

void fields_add_text(struct fields *fields, const char *name, const char *text)
{
    if (text)
        add(fields, name, (struct field){.type = FIELD_TEXT, .text = strdup(text)});
    else
        fields_add_null(fields, name);
}

const struct field *fields_find(const struct fields *fields, const char *name)
{
    for (size_t i = 0; i < fields->count; i++)
        if (strcmp(fields->items[i].name, name) == 0)
            return &fields->items[i];
    return NULL;
}

double fields_number(const struct fields *fields, const char *name)
{
    const struct field *field = fields_find(fields, name);
    if (field && field->type == FIELD_COUNT)
        return (double)field->count;
    return field && field->type == FIELD_REAL ? field->real : NAN;
}

const char *fields_text(const struct fields *fields, const char *name)
{
    const struct field *field = fields_find(fields, name);
    return field && field->type == FIELD_TEXT ? field->text : "";
}

bool field_equal(const struct field *a, const struct field *b)
{
    if (!a || !b || a->type != b->type)
        return a == b;
    switch (a->type) {
    case FIELD_FLAG:
        return a->flag == b->flag;
    case FIELD_COUNT:
        return a->count == b->count;
    case FIELD_REAL:
        return a->real == b->real;
    case FIELD_TEXT:
        return strcmp(a->text, b->text) == 0;
    case FIELD_NULL:
        break;
    }
    return true;
}

const char *field_as_text(const struct field *field, struct formatted *buffer)
{
    switch (field->type) {
    case FIELD_FLAG:
        return field->flag ? "true" : "false";
    case FIELD_COUNT:
        snprintf(buffer->text, sizeof buffer->text, "%" PRIu64, field->count);
        return buffer->text;
    case FIELD_REAL:
        snprintf(buffer->text, sizeof buffer->text, "%.*g", FIELD_DIGITS, field->real);
        return buffer->text;
    case FIELD_TEXT:
        return field->text;
    case FIELD_NULL:
        break;
    }
    return "";
}

void fields_free(struct fields *fields)
{
    for (size_t i = 0; i < fields->count; i++)
        free_field(&fields->items[i]);
    free(fields->items);
    *fields = (struct fields){0};
}
