#include "cli/help.h"

#include <stdio.h>
#include <string.h>

enum { TEXT_COLUMN = 30, LINE_WIDTH = 100 };

void help_entry(const char *term, const char *text)
{
    int column = printf("  %s", term);
    bool first = true;
    while (*text) {
        const int length = (int)strcspn(text, " ");
        if (first ? column >= TEXT_COLUMN : column + 1 + length > LINE_WIDTH) {
            putchar('\n');
            column = 0;
        }
        column +=
            printf("%*s%.*s", column < TEXT_COLUMN ? TEXT_COLUMN - column : 1, "", length, text);
        text += length;
        text += strspn(text, " ");
        first = false;
    }
    putchar('\n');
}

static void explain(const char *term, const struct setting *setting, bool with_default)
{
    char text[1024];
    const char *help = setting->help ? setting->help : "";
    if (with_default && setting->initial)
        snprintf(text, sizeof text, "%s (default: %s)", help, setting->initial);
    else
        snprintf(text, sizeof text, "%s", help);
    help_entry(term, text);
}

void help_options(const struct setting *table)
{
    for (const struct setting *setting = table; setting && setting->name; setting++) {
        char term[256];
        snprintf(term, sizeof term, "  :%s=%s", setting->name, setting_value_name(setting));
        explain(term, setting, true);
    }
}

static void print_flag(const struct setting *setting)
{
    const bool is_flag = setting->type == SETTING_FLAG;
    const bool is_switch = is_flag && (!setting->initial || strcmp(setting->initial, "no") == 0);
    char letter[8] = "";
    if (setting->letter)
        snprintf(letter, sizeof letter, "-%c, ", setting->letter);

    char term[256];
    if (is_switch)
        snprintf(term, sizeof term, "%s%s", letter, setting_flag(setting).text);
    else
        snprintf(term, sizeof term, "%s%s%c%s", letter, setting_flag(setting).text,
                 is_flag ? '=' : ' ', setting_value_name(setting));
    explain(term, setting, !is_switch);
}

void help_print(const struct command *command, const struct flag_group *groups)
{
    printf("Usage: pcmsim %s %s\n\n%s\n", command->name, command->synopsis, command->summary);
    if (command->examples)
        printf("\nExamples:\n%s", command->examples);
    for (const struct flag_group *group = groups; group->settings; group++) {
        if (group->title)
            printf("\n%s:\n", group->title);
        for (const struct setting *setting = group->settings; setting->name; setting++)
            print_flag(setting);
    }
    if (command->more_help)
        command->more_help();
}
