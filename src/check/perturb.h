/* Makes a process differ from its siblings in what a deterministic policy does not depend on. */
#ifndef CHECK_PERTURB_H
#define CHECK_PERTURB_H

enum { PERTURBATIONS = 3 };

/*
 * Sets the C library's seeds, what malloc() leaves in new memory, and where blocks and libraries
 * land. `variant` is below PERTURBATIONS; 0 is the tamest. It is for a child, and cannot be undone.
 * Returns the memory that it holds on to.
 */
void *perturb(unsigned variant);

#endif
