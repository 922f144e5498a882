/*
 * Dirties each line of a random list, so that every miss writes one back. Prints how many.
 * With any argument, it times the building of the list and the walk.
 */
#include <pcmsim/pcmtrace.h>

#include "chase.h"
#include "stopwatch.h"

int main(int argc, char **argv)
{
    (void)argv;
    if (argc > 1)
        lap(NULL);
    struct line *head = random_list();
    if (argc > 1)
        lap("build");
    PCMTRACE_START();
    for (struct line *line = head; line; line = line->next)
        line->value = 0xFFFF;
    PCMTRACE_STOP();
    if (argc > 1)
        lap("walk");
    printf("%d\n", LINE_COUNT);
    free(head);
    return 0;
}
