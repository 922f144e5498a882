/* A command, written so that a shell would run it again. */
#ifndef BASE_QUOTE_H
#define BASE_QUOTE_H

#include <stddef.h>

/*
 * `words` is `length` bytes, with a NUL after each word. A command too long for `size`, which is 4
 * or more, ends in "...".
 */
void quote_words(const char *words, size_t length, char *text, size_t size);

#endif
