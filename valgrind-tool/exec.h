/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Hands the recorder's socket on to the program that exec loads. */
#ifndef PCMTRACE_EXEC_H
#define PCMTRACE_EXEC_H

#include "core.h"

#define SOCKET_OPTION "--socket"

/* Moves the socket out of the program's reach, and returns its new descriptor. */
int exec_keep_socket(int socket);

/* To be called around every system call. */
void exec_before_syscall(UInt number, const UWord *arguments);
void exec_after_syscall(UInt number);

#endif
