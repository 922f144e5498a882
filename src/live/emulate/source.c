#include "live/emulate/source.h"

#include <stdarg.h>
#include <stdio.h>

struct latencies latencies_of_line(const struct emulated *emulated, unsigned line_bits)
{
    const uint64_t blocks = ((UINT64_C(1) << line_bits) - 1) / emulated->device.block + 1;
    struct latencies latencies = latencies_of(&emulated->device, emulated->direct.model);
    latencies.read_only *= (double)blocks;
    latencies.write_back *= (double)blocks;
    return latencies;
}

bool emulated_check(const struct emulated *emulated, unsigned line_bits, struct error *error)
{
    const struct latencies line = latencies_of_line(emulated, line_bits);
    return line.read_only >= line.dram ||
           FAIL_USAGE(error,
                      "--device reads a line in %s, which is faster than DRAM's %s, and a running "
                      "program can only be slowed; raise read_latency, or use `pcmsim --system "
                      "direct` on a recording",
                      format_ns(line.read_only).text, format_ns(line.dram).text);
}

void emulated_describe(const struct emulated *emulated, unsigned line_bits, struct fields *row)
{
    const struct latencies line = latencies_of_line(emulated, line_bits);
    fields_add_real(row, "line_read_ns", line.read_only);
    fields_add_real(row, "line_write_back_ns", line.write_back);
    settings_describe(direct_settings, &emulated->direct, row);
    device_describe(&emulated->device, row);
}

void tell(notify_function *notify, const char *format, ...)
{
    char line[sizeof(struct error)];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    notify(line);
}
