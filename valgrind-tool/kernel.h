/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Passes the memory that system calls read and write through the caches. */
#ifndef PCMTRACE_KERNEL_H
#define PCMTRACE_KERNEL_H

#include <stdint.h>

#include "core.h"

/* `numbers` has the trace's number for each of Valgrind's threads. */
void kernel_watch(const uint16_t *numbers);

/* After a system call that succeeded: if it sends data, reads as much as it took. */
void kernel_count_sent(ThreadId thread, UInt number, const UWord *arguments, SizeT sent);

#endif
