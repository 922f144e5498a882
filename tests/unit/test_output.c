#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/output.h"

static char folder[32];

static bool write_file(const char *path, const char *text)
{
    struct output output;
    struct error error;
    assert_true(output_open(&output, path, &error));
    assert_true(output_write(&output, text, strlen(text), &error));
    return output_commit(&output, &error);
}

static int enter_folder(void **state)
{
    (void)state;
    strcpy(folder, "/tmp/pcmsim-test-XXXXXX");
    return mkdtemp(folder) && chdir(folder) == 0 && write_file("file", "old") ? 0 : -1;
}

/* Fails if a test has left anything else behind. */
static int leave_folder(void **state)
{
    (void)state;
    return unlink("file") || chdir("/") || rmdir(folder);
}

static void assert_file_holds(const char *expected)
{
    char text[16] = "";
    FILE *stream = fopen("file", "r");
    assert_non_null(stream);
    assert_non_null(fgets(text, sizeof text, stream));
    fclose(stream);
    assert_string_equal(text, expected);
}

static void nothing_changes_before_the_commit(void **state)
{
    (void)state;
    struct output output;
    struct error error;
    assert_true(output_open(&output, "file", &error));
    assert_true(output_write(&output, "new", 3, &error));
    fflush(output.stream);
    assert_file_holds("old");
    output_discard(&output);
    assert_file_holds("old");
    assert_true(write_file("file", "new"));
    assert_file_holds("new");
}

static void a_failed_write_keeps_the_old_file(void **state)
{
    (void)state;
    struct rlimit usual;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &usual), 0);
    signal(SIGXFSZ, SIG_IGN);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, usual.rlim_max}), 0);
    const bool written = write_file("file", "too long");
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &usual), 0);
    assert_false(written);
    assert_file_holds("old");
}

static void a_link_is_written_through(void **state)
{
    (void)state;
    assert_int_equal(symlink("file", "link"), 0);
    assert_true(write_file("link", "new"));
    assert_file_holds("new");
    assert_int_equal(unlink("link"), 0);
}

static void a_hopeless_name_is_refused_at_the_start(void **state)
{
    (void)state;
    static const char *const paths[] = {"", ".", "absent/file", "absent/", "file/file"};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        struct output output;
        struct error error;
        assert_false(output_open(&output, paths[i], &error));
        assert_non_null(strstr(error.message, "cannot write"));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(nothing_changes_before_the_commit, enter_folder,
                                        leave_folder),
        cmocka_unit_test_setup_teardown(a_failed_write_keeps_the_old_file, enter_folder,
                                        leave_folder),
        cmocka_unit_test_setup_teardown(a_link_is_written_through, enter_folder, leave_folder),
        cmocka_unit_test_setup_teardown(a_hopeless_name_is_refused_at_the_start, enter_folder,
                                        leave_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
