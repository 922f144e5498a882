#include "systems/mdis/line_queue.h"

static uint64_t without_lowest(uint64_t lines, uint64_t count)
{
    for (; lines && count > 0; count--)
        lines &= lines - 1;
    return lines;
}

void line_queue_drain(struct line_queue *queue, struct hierarchy *hierarchy)
{
    while (queue->lines > queue->capacity) {
        const uint32_t id = queue->pages.oldest;
        struct page *page = &hierarchy->table.pages[id];
        const uint64_t excess = queue->lines - queue->capacity;
        if (lines_count(page->queued) <= excess) {
            hierarchy_clean(hierarchy, page, page->queued);
            line_queue_remove(queue, hierarchy->table.pages, id);
        } else {
            page->queued = without_lowest(page->queued, excess);
            queue->lines -= excess;
            hierarchy_clean(hierarchy, page, ~page->queued);
        }
    }
}

void line_queue_add(struct line_queue *queue, struct hierarchy *hierarchy, uint32_t id,
                    uint64_t lines)
{
    struct page *pages = hierarchy->table.pages;
    pages[id].home = lines ? HOME_QUEUE : HOME_NONE;
    if (!lines)
        return;
    pages[id].queued = lines;
    page_list_append(&queue->pages, pages, id);
    const uint64_t count = lines_count(lines);
    queue->lines += count;
    hierarchy->traffic.lines_in[HOME_QUEUE] += count;
}

void line_queue_remove(struct line_queue *queue, struct page *pages, uint32_t id)
{
    queue->lines -= lines_count(pages[id].queued);
    page_list_remove(&queue->pages, pages, id);
    pages[id].queued = 0;
    pages[id].home = HOME_NONE;
}
