/* "Did you mean ...?" Start from {.typed = text}, offer each valid name, then append. */
#ifndef BASE_SUGGEST_H
#define BASE_SUGGEST_H

#include "base/error.h"

struct suggestion {
    const char *typed; /* a spec's options, from the first ':', are ignored */
    char nearest[64];
    size_t distance;
    char offered[512]; /* the names so far, for when none is near */
};

void suggestion_offer(struct suggestion *suggestion, const char *name);

/* Appends "; did you mean 'x'?" to the error or, when no name is near, "; expected a, b, c". */
void suggestion_append(const struct suggestion *suggestion, struct error *error);

/* Sets the usage error "unknown policy 'x'", with `kind` for "policy", and appends as above. */
void suggestion_refuse(const struct suggestion *suggestion, const char *kind, struct error *error);

#endif
