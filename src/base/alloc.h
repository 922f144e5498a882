/* Allocation that reports failure as an error. Release with free(). */
#ifndef BASE_ALLOC_H
#define BASE_ALLOC_H

#include "base/error.h"

/* A zeroed array, or NULL. */
void *allocate(size_t count, size_t size, struct error *error);

/* The same, for a large table that is read at random: in huge pages, where the system has them. */
void *allocate_table(size_t count, size_t size, struct error *error);

/*
 * Makes the array that `array_pointer` points to hold at least `count` items, by doubling
 * `*capacity`. New items are zero. On failure the array is as it was.
 */
bool reserve(void *array_pointer, size_t *capacity, size_t count, size_t size, struct error *error);

/*
 * Zeroes a buffer that another core has read, before it is filled again. Small stores would each
 * wait for their cache line to come back, while this takes the lines back many at a time. With two
 * cores, it saves a tenth to a fifth of a replay.
 */
void reclaim_lines(void *buffer, size_t size);

/* A new string, or NULL. */
char *string_printf(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
