/*
 * A FIFO of lines, such as the DDWB. A page's lines join it together, lowest first, and only when
 * it has none of them, so it can be kept as a list of pages.
 */
#ifndef SYSTEMS_MDIS_LINE_QUEUE_H
#define SYSTEMS_MDIS_LINE_QUEUE_H

#include "systems/mdis/hierarchy.h"

/* Starts zeroed but for its capacity. */
struct line_queue {
    uint64_t capacity; /* in lines */
    uint64_t lines;
    struct page_list pages;
};

/* Takes these lines, if any, of a page that has left its buffer. It may then need draining. */
void line_queue_add(struct line_queue *queue, struct hierarchy *hierarchy, uint32_t id,
                    uint64_t lines);

/* The oldest lines leave until the rest fit, and the dirty ones among them are written. */
void line_queue_drain(struct line_queue *queue, struct hierarchy *hierarchy);

/* Gives up a page's lines, dirty as they are, to the buffer that is fetching it. */
void line_queue_remove(struct line_queue *queue, struct page *pages, uint32_t id);

#endif
