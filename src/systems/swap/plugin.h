/* Policies in shared objects. */
#ifndef SYSTEMS_SWAP_PLUGIN_H
#define SYSTEMS_SWAP_PLUGIN_H

#include <pcmsim/policy.h>

#include "base/error.h"

/* How many bytes at the start of a policy's spec are a plugin's path. 0 for a built-in's name. */
size_t plugin_path_length(const char *spec);

/* Fails if `spec` names a plugin that would end the process that loads it. */
bool plugin_try(const char *spec, struct error *error);

/* Copies the plugin's description. It stays loaded for good. The caller names it in an error. */
bool plugin_load(const char *path, pcmsim_policy *policy, struct error *error);

#endif
