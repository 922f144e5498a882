/* Replays an `ewha` trace from standard input through the naive model, and prints CSV. */
#include "model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void die(const char *problem, const char *subject)
{
    fprintf(stderr, "model: %s %s\n", problem, subject);
    exit(EXIT_FAILURE);
}

static uint64_t number(const char *text, int base)
{
    char *end;
    uint64_t value = strtoull(text, &end, base);
    if (end == text || *end != '\0')
        die("not a number:", text);
    return value;
}

static void read_trace(struct swap *swap)
{
    char kind[32];
    char address[32];
    char size[32];
    while (scanf("%31s %31s %31s", kind, address, size) == 3) {
        bool is_write = strcmp(kind, "write") == 0;
        if (!is_write && strcmp(kind, "readi") != 0 && strcmp(kind, "readd") != 0)
            die("unknown kind of reference", kind);
        swap_reference(swap, number(address, 16), number(size, 10), is_write);
    }
}

int main(int argc, char **argv)
{
    if (argc != 6)
        die("expected", "POLICY FRAMES PAGE_BYTES SUBPAGE_BYTES subpage|page");

    struct swap swap = {
        .frame_count = number(argv[2], 10),
        .page_bytes = number(argv[3], 10),
        .subpage_bytes = number(argv[4], 10),
        .writes_whole_pages = strcmp(argv[5], "page") == 0,
    };
    if (swap.frame_count == 0 || swap.subpage_bytes == 0 || swap.subpage_bytes > swap.page_bytes ||
        swap.page_bytes / swap.subpage_bytes > MAX_SUBPAGES)
        die("impossible", "sizes");
    set_policy(&swap, argv[1]);
    swap.frames = calloc(swap.frame_count, sizeof *swap.frames);
    if (!swap.frames)
        die("no memory for", "frames");

    read_trace(&swap);
    swap_replay(&swap);
    swap_print_counts(&swap);
    free(swap.frames);
    free(swap.pages);
    free(swap.touches);
    return EXIT_SUCCESS;
}
