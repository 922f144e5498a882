#include "base/alloc.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define HUGE_PAGE ((size_t)2 << 20)

void *allocate(size_t count, size_t size, struct error *error)
{
    void *array = calloc(count ? count : 1, size ? size : 1);
    if (!array)
        error_set(error, ERROR_INPUT, "out of memory for %zu items of %zu bytes", count, size);
    return array;
}

void *allocate_table(size_t count, size_t size, struct error *error)
{
    void *table;
    if (count > SIZE_MAX / size || posix_memalign(&table, HUGE_PAGE, count * size) != 0)
        return allocate(count, size, error);
    madvise(table, count * size, MADV_HUGEPAGE);
    /* A small page that malloc has touched already would stand in the way of a huge one. */
    madvise(table, count * size & -HUGE_PAGE, MADV_DONTNEED);
    return memset(table, 0, count * size);
}

bool reserve(void *array_pointer, size_t *capacity, size_t count, size_t size, struct error *error)
{
    if (count <= *capacity)
        return true;

    const size_t wanted = count > 2 * *capacity ? count : 2 * *capacity;
    char *array;
    memcpy(&array, array_pointer, sizeof array);
    array = wanted <= SIZE_MAX / 2 / size ? realloc(array, wanted * size) : NULL;
    if (!array)
        return FAIL(error, "out of memory for %zu items of %zu bytes", wanted, size);

    memset(array + *capacity * size, 0, (wanted - *capacity) * size);
    memcpy(array_pointer, &array, sizeof array);
    *capacity = wanted;
    return true;
}

void reclaim_lines(void *buffer, size_t size)
{
    if (size > 0)
        memset(buffer, 0, size);
}

char *string_printf(struct error *error, const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length >= 0)
        return text;
    error_set(error, ERROR_INPUT, "out of memory");
    return NULL;
}
