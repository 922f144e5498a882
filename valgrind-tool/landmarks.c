/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "landmarks.h"

#include "pub_tool_vkiscnums.h"

#include "stream.h"

/* Valgrind hides the vDSO, so every read of a clock is a system call. */
static bool reads_clock(UInt number)
{
#ifdef __NR_time
    if (number == __NR_time)
        return true;
#endif
    return number == __NR_clock_gettime || number == __NR_gettimeofday;
}

static bool makes_process(UInt number, const UWord *arguments)
{
#ifdef __NR_vfork
    if (number == __NR_fork || number == __NR_vfork)
        return true;
#endif
    return number == __NR_clone && !(arguments[0] & VKI_CLONE_THREAD);
}

void landmarks_before_syscall(UInt number)
{
    const uint64_t instructions = stream_add_call();
    if (reads_clock(number) || number == __NR_write)
        stream_add_event(
            make_event(number == __NR_write ? EVENT_WRITE : EVENT_CLOCK, instructions, 1));
}

void landmarks_after_syscall(UInt number, const UWord *arguments, UWord result)
{
    if (makes_process(number, arguments) && result != 0)
        stream_add_event(make_event(EVENT_FORK, result, 1));
}
