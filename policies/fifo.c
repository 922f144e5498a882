/*
 * FIFO: evict the page that was loaded longest ago. Frames fill in order and a new page takes its
 * victim's frame, so the oldest page is always in the frame after the last victim's.
 */
#include <pcmsim/policy.h>

struct fifo {
    pcmsim_frame oldest;
};

static pcmsim_frame victim(void *self, const pcmsim_memory *memory, pcmsim_page incoming)
{
    (void)incoming;
    struct fifo *fifo = self;
    const pcmsim_frame frame = fifo->oldest;
    fifo->oldest = pcmsim_next_frame(memory, frame);
    return frame;
}

PCMSIM_POLICY(fifo) = {
    .name = "fifo",
    .summary = "evicts the page that was loaded longest ago",
    .source = "Belady, \"A Study of Replacement Algorithms for a Virtual-Storage Computer\"",
    .state_size = sizeof(struct fifo),
    .victim = victim,
};
