/* Bytes in memory as files and pipes, for the tests of input and of the text formats. */
#ifndef TESTS_TEXT_SUPPORT_H
#define TESTS_TEXT_SUPPORT_H

#include <fcntl.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#include "base/error.h"

enum medium {
    A_FILE,
    A_PIPE,
    A_TRICKLE, /* a pipe of which each read gives one byte */
    MEDIA
};

static inline bool write_all(int descriptor, const char *bytes, size_t size, size_t step)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(descriptor, bytes + done, size - done < step ? size - done : step);
        if (written < 0)
            return false;
        done += (size_t)written;
    }
    return true;
}

static inline int serve(const void *bytes, size_t size, enum medium medium)
{
    if (medium == A_FILE) {
        int file = memfd_create("trace", 0);
        assert_true(write_all(file, bytes, size, size));
        assert_int_equal(lseek(file, 0, SEEK_SET), 0);
        return file;
    }
    int ends[2];
    assert_int_equal(pipe2(ends, medium == A_TRICKLE ? O_DIRECT : 0), 0);
    pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        close(ends[0]);
        _exit(!write_all(ends[1], bytes, size, medium == A_TRICKLE ? 1 : size));
    }
    close(ends[1]);
    return ends[0];
}

static inline void stop_serving(int descriptor)
{
    close(descriptor);
    wait(NULL);
}

/* `count` copies of `line`, then `last`. */
static inline char *repeat(const char *line, size_t count, const char *last)
{
    char *text = malloc(count * strlen(line) + strlen(last) + 1);
    assert_non_null(text);
    char *end = text;
    for (size_t i = 0; i < count; i++)
        end = stpcpy(end, line);
    stpcpy(end, last);
    return text;
}

static inline void assert_says(const char *message, const char *part)
{
    if (!strstr(message, part))
        fail_msg("expected '%s' in '%s'", part, message);
}

#endif
