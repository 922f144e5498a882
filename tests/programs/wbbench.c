/* Dirties each line of a random list, so that every miss writes one back. Prints how many. */
#include <pcmsim/pcmtrace.h>

#include "chase.h"

int main(void)
{
    struct line *head = random_list();
    PCMTRACE_START();
    for (struct line *line = head; line; line = line->next)
        line->value = 0xFFFF;
    PCMTRACE_STOP();
    printf("%d\n", LINE_COUNT);
    free(head);
    return 0;
}
