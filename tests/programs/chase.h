/*
 * What wbbench and robench share: a list of cache lines in random order, whose walk defeats
 * prefetching and overlap. After Fig. 6 of Koshiba, Hirofuchi, Takano and Namiki, "A Software-based
 * NVM Emulator Supporting Read/Write Asymmetric Latencies".
 */
#ifndef CHASE_H
#define CHASE_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { LINE_SIZE = 64, LINE_COUNT = 1 << 20 }; /* 64 MB, 256 times the recorder's LL */

struct line {
    _Alignas(LINE_SIZE) struct line *volatile next;
    volatile uint64_t value;
};

/* Links every line of a new region into one list, and returns its head. Exits if it cannot. */
static struct line *random_list(void)
{
    struct line *lines = aligned_alloc(LINE_SIZE, LINE_COUNT * sizeof *lines);
    if (!lines) {
        perror("aligned_alloc");
        exit(EXIT_FAILURE);
    }

    /* Each line joins after a random earlier one, which makes every order as likely. */
    uint64_t random = 1;
    lines[0].next = NULL;
    for (size_t i = 1; i < LINE_COUNT; i++) {
        random = random * UINT64_C(6364136223846793005) + 1;
        struct line *earlier = &lines[(random >> 32) % i];
        lines[i].next = earlier->next;
        earlier->next = &lines[i];
    }
    return lines;
}

#endif
