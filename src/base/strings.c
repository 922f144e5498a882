#include "base/strings.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/alloc.h"

bool strings_add(struct strings *strings, struct error *error, const char *format, ...)
{
    if (!reserve(&strings->items, &strings->capacity, strings->count + 2, sizeof *strings->items,
                 error))
        return false;
    char *text;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        return FAIL(error, "out of memory");
    strings->items[strings->count++] = text;
    return true;
}

void strings_free(struct strings *strings)
{
    for (size_t i = 0; i < strings->count; i++)
        free(strings->items[i]);
    free(strings->items);
    *strings = (struct strings){0};
}
