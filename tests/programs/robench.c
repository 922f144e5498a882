/* Reads each line of a random list, so that every miss is read-only. Prints how many. */
#include <pcmsim/pcmtrace.h>

#include "chase.h"

int main(void)
{
    struct line *head = random_list();
    PCMTRACE_START();
    for (const struct line *line = head; line; line = line->next)
        continue;
    PCMTRACE_STOP();
    printf("%d\n", LINE_COUNT);
    free(head);
    return 0;
}
