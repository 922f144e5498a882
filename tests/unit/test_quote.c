#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/quote.h"

static void words_are_quoted_only_where_a_shell_needs_it(void **state)
{
    (void)state;
    static const char words[] = "./a-b\0x=1,2\0\0it's\0$HOME *";
    char text[64];
    quote_words(words, sizeof words, text, sizeof text);
    assert_string_equal(text, "./a-b x=1,2 '' 'it'\\''s' '$HOME *'");
}

static void a_long_command_is_cut_between_characters(void **state)
{
    (void)state;
    char text[8];
    quote_words("1234567", 8, text, sizeof text);
    assert_string_equal(text, "1234567");
    quote_words("12345678", 8, text, sizeof text); /* with no NUL, as when the tool cuts it */
    assert_string_equal(text, "1234...");
    quote_words("\u00e9\u00e9\u00e9\u00e9", 9, text, sizeof text);
    assert_string_equal(text, "'\u00e9...");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(words_are_quoted_only_where_a_shell_needs_it),
        cmocka_unit_test(a_long_command_is_cut_between_characters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
