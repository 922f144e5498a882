/* Help, made from the declarations of commands and settings. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "cli/command.h"

void help_print(const struct command *command, const struct flag_group *groups);

/* A term, and its explanation wrapped in a second column. */
void help_entry(const char *term, const char *text);

/* The key=value options of a policy, device or system, under its entry. */
void help_options(const struct setting *table);

#endif
