/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Adds the counting and the calls to the filter to each superblock. */
#ifndef PCMTRACE_INSTRUMENT_H
#define PCMTRACE_INSTRUMENT_H

#include <stdbool.h>

#include "core.h"

/* Without `fast_path`, every fetch and access calls the filter. The trace is the same. */
IRSB *instrument_block(const IRSB *original, bool fast_path);

#endif
