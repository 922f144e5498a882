#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <string.h>

#include "base/directory.h"

enum { PAGES = 300000 }; /* enough for the tables to grow twice */

/* A dense run from 0, one from the top, and numbers that all collide in the look-aside. */
static uint64_t number_of(uint32_t id)
{
    const uint64_t nth = id / 3;
    return id % 3 == 0 ? nth : id % 3 == 1 ? UINT64_MAX - nth : (nth + 1) << 32;
}

static uint32_t glance(const struct directory *directory, uint64_t number)
{
    return directory_glance(directory->look_aside, directory->mask, number);
}

static void ids_follow_first_touches_and_a_glance_is_never_wrong(void **state)
{
    (void)state;
    struct directory directory;
    struct error error;
    assert_true(directory_start(&directory, &error));
    for (uint32_t id = 0; id < PAGES; id++) {
        assert_int_equal(glance(&directory, number_of(id)), NO_PAGE);
        assert_int_equal(directory_id(&directory, number_of(id), &error), id);
        assert_int_equal(glance(&directory, number_of(id)), id);
    }
    for (uint32_t id = 0; id < PAGES; id++) {
        const uint32_t glanced = glance(&directory, number_of(id));
        assert_true(glanced == id || glanced == NO_PAGE);
        assert_int_equal(directory_id(&directory, number_of(id), &error), id);
    }
    directory_free(&directory);
}

static void a_full_directory_refuses_only_new_pages(void **state)
{
    (void)state;
    struct directory directory;
    struct error error;
    assert_true(directory_start(&directory, &error));
    assert_int_equal(directory_id(&directory, 7, &error), 0);
    directory.pages = MAX_FOOTPRINT_PAGES;
    assert_int_equal(directory_id(&directory, 7, &error), 0);
    assert_int_equal(directory_id(&directory, 8, &error), NO_PAGE);
    assert_non_null(strstr(error.message, "limit of 33,554,432 pages"));
    directory_free(&directory);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ids_follow_first_touches_and_a_glance_is_never_wrong),
        cmocka_unit_test(a_full_directory_refuses_only_new_pages),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
