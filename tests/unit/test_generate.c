/* The patterns, against their definitions. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdio.h>

#include "trace/generate/generator.h"

enum { MOST = 200000 };
static struct record records[MOST + 1];

static size_t generate(const char *spec)
{
    struct generator generator;
    struct error error;
    assert_true(generator_start(&generator, spec, &error));
    return generator_read(&generator, records, COUNT_OF(records));
}

static uint64_t line_of(size_t i)
{
    return (records[i].address - 0x10000000) / 64;
}

/* Within five standard deviations of a binomial count. */
static void assert_drawn_with(double chance, size_t count)
{
    assert_true(fabs((double)count - MOST * chance) <= 5 * sqrt(MOST * chance * (1 - chance)));
}

static void zipf_draws_each_page_by_its_weight(void **state)
{
    (void)state;
    enum { PAGES = 30 };
    static const double exponents[] = {0, 0.6, 1, 2.5};
    for (size_t e = 0; e < COUNT_OF(exponents); e++) {
        char spec[64];
        snprintf(spec, sizeof spec, "zipf:pages=30:references=200k:exponent=%g", exponents[e]);
        assert_int_equal(generate(spec), MOST);
        size_t counts[PAGES] = {0};
        for (size_t i = 0; i < MOST; i++) {
            assert_in_range(line_of(i) / 64, 0, PAGES - 1);
            counts[line_of(i) / 64]++;
        }
        double total = 0;
        for (int rank = 1; rank <= PAGES; rank++)
            total += pow(rank, -exponents[e]);
        for (int rank = 1; rank <= PAGES; rank++)
            assert_drawn_with(pow(rank, -exponents[e]) / total, counts[rank - 1]);
    }
}

static void writes_have_their_share_and_keep_to_their_density(void **state)
{
    (void)state;
    generate("loop:pages=7:references=200k:writes=20%:density=0.25");
    size_t writes = 0;
    uint64_t written_lines = 0;
    for (size_t i = 0; i < MOST; i++) {
        assert_int_equal(line_of(i) / 64, i % 7);
        if (record_is_write(&records[i])) {
            writes++;
            written_lines |= UINT64_C(1) << line_of(i) % 64;
        }
    }
    assert_drawn_with(0.2, writes);
    assert_int_equal(written_lines, 0xffff);
}

static void a_scan_never_returns(void **state)
{
    (void)state;
    assert_int_equal(generate("scan:footprint=8KB:references=32"), 32);
    for (size_t i = 0; i < 32; i++)
        assert_int_equal(line_of(i), 4 * i);
}

static void a_chase_visits_every_line_once_a_round(void **state)
{
    (void)state;
    enum { LINES = 5 * 64 };
    generate("chase:pages=5:references=640");
    bool seen[LINES] = {false};
    size_t in_order = 0;
    for (size_t i = 0; i < LINES; i++) {
        assert_in_range(line_of(i), 0, LINES - 1);
        assert_false(seen[line_of(i)]);
        seen[line_of(i)] = true;
        assert_int_equal(line_of(i + LINES), line_of(i));
        in_order += line_of(i + 1) == line_of(i) + 1;
    }
    assert_in_range(in_order, 0, 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(zipf_draws_each_page_by_its_weight),
        cmocka_unit_test(writes_have_their_share_and_keep_to_their_density),
        cmocka_unit_test(a_scan_never_returns),
        cmocka_unit_test(a_chase_visits_every_line_once_a_round),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
