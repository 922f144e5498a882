#include "check/cases.h"

#include <inttypes.h>
#include <pcmsim/policy.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/alloc.h"
#include "trace/generate/generator.h"

const struct check_case check_cases[] = {
    {1, 8, 5, CASE_TOUCHES, "zipf"},
    {1, 1, 2, CASE_TOUCHES, "loop:writes=1"},
    {2, 8, 7, CASE_TOUCHES, "zipf:seed=2"},
    {2, 64, 3, CASE_TOUCHES, "loop:writes=0"},
    {3, 1, 10, CASE_TOUCHES, "zipf:seed=3"},
    {3, 64, 4, CASE_TOUCHES, "zipf:exponent=0:writes=1"},
    {7, 8, 30, CASE_TOUCHES, "zipf:writes=0"},
    {7, 8, 30, CASE_TOUCHES, "zipf:writes=1"},
    {10, 2, 12, CASE_TOUCHES, "chase"},
    /* Every sub-page gets dirty. */
    {13, 64, 60, CASE_TOUCHES, "scan:writes=1"},
    {16, 8, 17, CASE_TOUCHES, "loop"},
    /* Faults are so rare that every page is referenced at each. */
    {16, 8, 17, CASE_TOUCHES, "zipf:exponent=0:seed=4"},
    {33, 16, 200, CASE_TOUCHES, "zipf:exponent=0.8:density=0.25"},
    /* Nothing is ever evicted. */
    {50, 8, 20, CASE_TOUCHES, "zipf:seed=5"},
    {50, 8, 50, CASE_TOUCHES, "loop"},
    {64, 64, 500, CASE_TOUCHES, "zipf:writes=0.5:seed=6"},
    /* No page returns. */
    {65, 4, CASE_TOUCHES, CASE_TOUCHES, "loop:writes=0.5"},
    {100, 1, 150, CASE_TOUCHES, "loop:writes=1"},
    {100, 32, 300, CASE_TOUCHES, "chase:writes=0"},
    {300, 8, 1500, CASE_TOUCHES, "zipf:exponent=0.6:seed=7"},
};

const size_t check_case_count = COUNT_OF(check_cases);

struct case_text case_trace(const struct check_case *test)
{
    struct case_text spec;
    snprintf(spec.text, sizeof spec.text, "%s:pages=%" PRIu32 ":references=%" PRIu32, test->pattern,
             test->pages, test->touches);
    return spec;
}

struct geometry case_geometry(const struct check_case *test)
{
    return (struct geometry){.page = GENERATED_PAGE, .subpage = GENERATED_PAGE / test->subpages};
}

static bool find_next_uses(struct touches *touches, struct error *error)
{
    uint64_t *upcoming = allocate(touches->footprint, sizeof *upcoming, error);
    const bool done = upcoming && reserve(&touches->next_use, &touches->next_use_capacity,
                                          touches->count, sizeof *touches->next_use, error);
    for (size_t i = touches->count; done && i-- > 0;) {
        uint64_t *next = &upcoming[touches->page[i]];
        touches->next_use[i] = *next ? *next : PCMSIM_NEVER; /* touch 0 follows no other */
        *next = i;
    }
    free(upcoming);
    return done;
}

bool case_touches(const struct check_case *test, struct touches *touches, struct error *error)
{
    *touches = (struct touches){0};
    const struct geometry geometry = case_geometry(test);
    struct generator generator;
    struct pager pager = {0};
    struct record *records = allocate(test->touches, sizeof *records, error);
    const bool done = records && generator_start(&generator, case_trace(test).text, error) &&
                      pager_start(&pager, &geometry, error) &&
                      touches_add(touches, &geometry, records,
                                  generator_read(&generator, records, test->touches), error) &&
                      pager_identify(&pager, touches, error) && find_next_uses(touches, error);
    pager_free(&pager);
    free(records);
    return done;
}
