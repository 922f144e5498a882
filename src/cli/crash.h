/* A plugin runs in pcmsim's own process, and takes it down when it crashes. */
#ifndef CLI_CRASH_H
#define CLI_CRASH_H

#include "systems/grid.h"

/* From now on a crash is an error that names the jobs' plugins, if they have any. */
void blame_crashes_on_plugins(const struct jobs *jobs);

#endif
