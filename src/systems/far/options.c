#include "systems/far/options.h"

#define MEMBER(member, kind) \
    .name = #member, .type = (kind), .offset = offsetof(struct far_options, member)

const struct setting far_settings[] = {
    {MEMBER(access, SETTING_CHOICE), .initial = "prefetch", .choices = "on-demand|prefetch|queue",
     .help = "plain loads, a prefetch and a switch, or software queues"},
    {MEMBER(threads, SETTING_COUNT), .initial = "10", .min = 1, .max = 1024,
     .help = "user-level threads on each core; on-demand has one"},
    {MEMBER(cores, SETTING_COUNT), .initial = "1", .min = 1, .max = 128,
     .help = "that share the trace's work"},
    {MEMBER(lfb, SETTING_COUNT), .initial = "10", .min = 1, .max = 4096,
     .help = "line fill buffers: a core's loads and prefetches in flight"},
    {MEMBER(chip_queue, SETTING_COUNT), .initial = "14", .min = 1, .max = 1e6,
     .help = "all cores' loads and prefetches in flight"},
    {MEMBER(window, SETTING_COUNT), .initial = "192", .max = 4096,
     .help = "instructions that a core looks ahead for reads"},
    {MEMBER(batch, SETTING_COUNT), .initial = "16", .min = 1, .max = 64,
     .help = "the most reads that a thread issues together"},
    {MEMBER(batch_gap, SETTING_COUNT), .initial = "0", .max = 1e6,
     .help = "the most instructions between two reads of a batch"},
    {MEMBER(switch_time, SETTING_TIME), .initial = "35ns", .help = "from one thread to the next"},
    {MEMBER(request_time, SETTING_TIME), .initial = "136ns",
     .help = "queue: software time for each read"},
    {MEMBER(doorbell_time, SETTING_TIME), .initial = "100ns",
     .help = "queue: a core's time to wake the device"},
    {MEMBER(burst, SETTING_COUNT), .initial = "8", .min = 1, .max = 4096,
     .help = "queue: descriptors that the device fetches at once"},
    {MEMBER(round_trip, SETTING_TIME), .initial = "800ns",
     .help = "queue: the part of read_latency that a fetch takes too"},
    {MEMBER(link_rate, SETTING_REAL), .initial = "4", .min = 0.001, .max = 1e6,
     .help = "of the link each way, in 10^9 bytes a second"},
    {MEMBER(link_header, SETTING_SIZE), .initial = "24B", .max = 4096,
     .help = "added to each transaction on the link"},
    {0},
};
