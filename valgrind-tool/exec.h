/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Hands the recorder's socket on to the program that exec loads. */
#ifndef PCMTRACE_EXEC_H
#define PCMTRACE_EXEC_H

#include "core.h"

#define SOCKET_OPTION "--socket"

/* Moves the socket out of the program's reach, and returns its new descriptor. */
int exec_keep_socket(int socket);

/* For VG_(needs_syscall_wrapper). */
void exec_before_syscall(ThreadId thread, UInt number, UWord *arguments, UInt count);
void exec_after_syscall(ThreadId thread, UInt number, UWord *arguments, UInt count, SysRes result);

#endif
