/*
 * Prints a seeded `ewha` trace that exercises replacement: a drifting hot set among cold pages,
 * pages of every dirtiness, and references that straddle sub-pages and pages.
 */
#include "base/random.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { HOT_PAGES = 6, REFERENCES_A_DRIFT = 100 };

/* Runs of neighbours, from address 0 to the upper half, with equal low bits to trouble a hash. */
static uint64_t page_address(uint64_t page, uint64_t page_bytes)
{
    static const uint64_t regions[] = {0, UINT64_C(1) << 32, UINT64_C(0x7ffc00000000),
                                       UINT64_C(0xffff800000000000)};
    return regions[page % 4] + page / 4 * page_bytes;
}

static void print_reference(struct random *random, uint64_t page, uint64_t page_bytes)
{
    uint64_t offset = random_below(random, page_bytes);
    uint64_t size = 1 + random_below(random, 16);
    uint64_t shape = random_below(random, 100);
    if (shape < 5) {
        offset = page_bytes - 1 - random_below(random, 8);
    } else if (shape < 10) {
        size = page_bytes >> random_below(random, 7);
        offset -= offset % size;
    } else if (shape < 11) {
        size = 1 + random_below(random, 3 * page_bytes);
    }

    /* A page's share of writes is from none to four in five. */
    const char *kind = random_below(random, 2) ? "readi" : "readd";
    if (random_below(random, 5) < page % 5)
        kind = "write";
    printf("%s 0x%08" PRIX64 " %" PRIu64 "\n", kind, page_address(page, page_bytes) + offset, size);
}

int main(int argc, char **argv)
{
    if (argc != 5) {
        fputs("usage: random_trace SEED REFERENCES PAGES PAGE_BYTES\n", stderr);
        return EXIT_FAILURE;
    }
    struct random random = {strtoull(argv[1], NULL, 10)};
    uint64_t references = strtoull(argv[2], NULL, 10);
    uint64_t pages = strtoull(argv[3], NULL, 10);
    uint64_t page_bytes = strtoull(argv[4], NULL, 10);

    for (uint64_t i = 0; i < references; i++) {
        uint64_t spread = random_below(&random, 4) == 0 ? pages : HOT_PAGES;
        uint64_t page = (i / REFERENCES_A_DRIFT + random_below(&random, spread)) % pages;
        print_reference(&random, page, page_bytes);
    }
    return EXIT_SUCCESS;
}
