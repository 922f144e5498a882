/* A growing list of strings that it owns. */
#ifndef BASE_STRINGS_H
#define BASE_STRINGS_H

#include "base/error.h"

/* Zeroed, it is empty. */
struct strings {
    char **items; /* once there is one, NULL follows the last */
    size_t count;
    size_t capacity;
};

bool strings_add(struct strings *strings, struct error *error, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Leaves it empty. */
void strings_free(struct strings *strings);

#endif
