/* How many threads or workers are worth starting. */
#ifndef BASE_CORES_H
#define BASE_CORES_H

#include <stddef.h>

/* The cores that this process may run on, which under a scheduler are not all of the machine's. */
size_t count_cores(void);

#endif
