/* No pattern keeps a table, so that any footprint can be generated. */
#include <math.h>

#include "trace/generate/generator.h"

static uint64_t any_line_of(struct generator *generator, uint64_t page)
{
    return page * LINES_A_PAGE + random_below(&generator->for_lines, LINES_A_PAGE);
}

/* The integral of t^-exponent from 1 to x, and its inverse. */
static double area_to(double x, double exponent)
{
    return exponent == 1 ? log(x) : expm1((1 - exponent) * log(x)) / (1 - exponent);
}

static double end_of_area(double area, double exponent)
{
    return exp(exponent == 1 ? area : log1p((1 - exponent) * area) / (1 - exponent));
}

/*
 * Hormann and Derflinger's rejection-inversion. The area under t^-exponent from rank - 1/2 to
 * rank + 1/2 is at least rank^-exponent, so draw from the whole area and accept just that much.
 */
static uint64_t next_zipf(struct generator *generator)
{
    const double exponent = generator->exponent;
    const double ranks = (double)generator->pages;
    const double low = area_to(1.5, exponent) - 1;
    const double high = area_to(ranks + 0.5, exponent);
    for (;;) {
        const double area = low + random_real(&generator->for_lines) * (high - low);
        const double rank = fmin(fmax(round(end_of_area(area, exponent)), 1), ranks);
        if (area >= area_to(rank + 0.5, exponent) - pow(rank, -exponent))
            return any_line_of(generator, (uint64_t)rank - 1);
    }
}

static uint64_t next_loop(struct generator *generator)
{
    return any_line_of(generator, generator->made % generator->pages);
}

static uint64_t next_scan(struct generator *generator)
{
    __extension__ const unsigned __int128 lines = generator->pages * LINES_A_PAGE;
    return (uint64_t)(lines * generator->made / generator->references);
}

/* A permutation of the numbers of `bits` bits: each step can be undone. */
static uint64_t scramble(uint64_t number, int bits, uint64_t seed)
{
    struct random keys = {seed};
    for (int round = 0; round < 4; round++) {
        const uint64_t key = random_next(&keys);
        number = (number * (key | 1) + (key >> 32)) & ((UINT64_C(1) << bits) - 1);
        number ^= number >> (bits / 2);
    }
    return number;
}

/* Scrambling again until the line is in range keeps it a permutation. */
static uint64_t next_chase(struct generator *generator)
{
    const uint64_t lines = generator->pages * LINES_A_PAGE;
    uint64_t line = generator->made % lines;
    do
        line = scramble(line, 64 - __builtin_clzll(lines - 1), generator->seed);
    while (line >= lines);
    return line;
}

static uint64_t next_in_order(struct generator *generator)
{
    return generator->made % (generator->pages * LINES_A_PAGE);
}

static const struct setting zipf_settings[] = {
    {.name = "exponent",
     .type = SETTING_REAL,
     .offset = offsetof(struct generator, exponent),
     .initial = "1",
     .max = 10,
     .help = "0 is uniform; more is more skewed"},
    {0},
};

static const struct setting microbenchmark_settings[] = {
    {.name = "work",
     .type = SETTING_COUNT,
     .offset = offsetof(struct generator, gap),
     .initial = "290",
     .min = 1,
     .max = 1e6,
     .help = "instructions before each batch, in place of gap"},
    {.name = "reads",
     .type = SETTING_COUNT,
     .offset = offsetof(struct generator, batch),
     .initial = "1",
     .min = 1,
     .max = 16,
     .help = "in a batch"},
    {0},
};

const struct pattern patterns[] = {
    {"zipf", "independent draws; the nth page has weight 1 / n^exponent", zipf_settings, next_zipf,
     NULL},
    {"loop", "one reference to each page in turn, round and round", NULL, next_loop, NULL},
    {"scan", "one pass from the first line to the last, which never returns", NULL, next_scan,
     NULL},
    {"chase", "every line in one random order, round and round", NULL, next_chase, NULL},
    {"microbenchmark", "work, then a batch of new lines; writes=0, footprint=128GB",
     microbenchmark_settings, next_in_order, ":writes=0:footprint=128GB"},
    {0},
};
