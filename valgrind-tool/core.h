/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Valgrind's basics, and the few things that its core exports but no installed header declares. */
#ifndef PCMTRACE_CORE_H
#define PCMTRACE_CORE_H

#include "pub_tool_basics.h"

#include "pub_tool_libcassert.h"
#include "pub_tool_libcbase.h"
#include "pub_tool_libcprint.h"
#include "pub_tool_mallocfree.h"
#include "pub_tool_tooliface.h"
#include "pub_tool_vki.h"

/* Moves a descriptor to where the program cannot close it, and makes it close on exec. */
Int VG_(safe_fd)(Int descriptor);

Int VG_(fcntl)(Int descriptor, Int command, Addr argument);

extern Bool VG_(clo_trace_children);

/* send() with MSG_NOSIGNAL. Returns -1 on failure. */
Int VG_(write_socket)(Int descriptor, const void *data, Int size);

#endif
