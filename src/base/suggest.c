#include "base/suggest.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 63 };

static bool alike(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b) ||
           (strchr("-_", a) && strchr("-_", b));
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = smaller(smaller(cost[i - 1][j], cost[i][j - 1]) + 1,
                                 cost[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                cost[i][j] = smaller(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_length][b_length];
}

void suggestion_offer(struct suggestion *suggestion, const char *name)
{
    const size_t used = strlen(suggestion->offered);
    snprintf(suggestion->offered + used, sizeof suggestion->offered - used, "%s%s",
             used ? ", " : "", name);

    const size_t typed = smaller(strcspn(suggestion->typed, ":"), LONGEST);
    const size_t length = smaller(strlen(name), LONGEST);
    const size_t distance = edit_distance(suggestion->typed, typed, name, length);
    const size_t shared = smaller(typed, length);
    const bool near = distance <= 1 + shared / 4 ||
                      (shared >= 3 && edit_distance(suggestion->typed, shared, name, shared) == 0);
    if (near && (!*suggestion->nearest || distance < suggestion->distance)) {
        snprintf(suggestion->nearest, sizeof suggestion->nearest, "%s", name);
        suggestion->distance = distance;
    }
}

void suggestion_append(const struct suggestion *suggestion, struct error *error)
{
    if (*suggestion->nearest)
        error_append(error, "; did you mean '%s'?", suggestion->nearest);
    else if (*suggestion->offered)
        error_append(error, "; expected one of %s", suggestion->offered);
}

void suggestion_refuse(const struct suggestion *suggestion, const char *kind, struct error *error)
{
    error_set(error, ERROR_USAGE, "unknown %s '%.*s'", kind, (int)strcspn(suggestion->typed, ":"),
              suggestion->typed);
    suggestion_append(suggestion, error);
}
