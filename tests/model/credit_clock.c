/* The rules of docs/credit-clock.md, with plain deadlines for the dial and no ring. */
#include "model.h"

static void count_use(struct page *page)
{
    if (page->uses < 28)
        page->uses++;
}

static void give_credit(struct swap *swap, struct frame *frame)
{
    const struct page *page = find_page(swap, frame->page_number);
    uint64_t eighths = 0;
    while (eighths * swap->page_bytes < 8 * dirty_count(frame) * swap->subpage_bytes)
        eighths++;
    uint64_t write_cost = eighths > 0 ? 2 + eighths : 0;
    if (page->written_back)
        write_cost *= 2;
    frame->referenced = false;
    frame->deadline = swap->hand + (4 + page->uses) * (2 + write_cost);
    frame->queued_at = ++swap->time;
}

static bool due_before(const struct frame *a, const struct frame *b)
{
    if ((a->deadline == 0) != (b->deadline == 0))
        return b->deadline == 0;
    if (a->deadline != b->deadline)
        return a->deadline < b->deadline;
    return a->queued_at < b->queued_at;
}

size_t credit_clock(struct swap *swap)
{
    if (swap->frame_count == 1)
        return 0;
    for (;;) {
        size_t first = 0;
        for (size_t i = 1; i < swap->frame_count; i++)
            if (due_before(&swap->frames[i], &swap->frames[first]))
                first = i;
        struct frame *frame = &swap->frames[first];
        struct page *page = find_page(swap, frame->page_number);
        swap->hand = frame->deadline;
        if (!frame->referenced) {
            page->written_back = dirty_count(frame) > 0;
            page->last_eviction = swap->evictions + 1;
            return first;
        }
        count_use(page);
        give_credit(swap, frame);
    }
}

void credit_clock_after_load(struct swap *swap, struct frame *loaded)
{
    for (struct frame *frame = swap->frames; frame < swap->frames + swap->frames_used; frame++)
        if (frame != loaded && frame->deadline == 0)
            give_credit(swap, frame);

    struct page *page = find_page(swap, loaded->page_number);
    const uint64_t age = swap->evictions - page->last_eviction;
    if (page->last_eviction == 0 || age >= swap->frame_count) {
        page->uses = 0;
        page->written_back = false;
        return;
    }
    count_use(page);
    if (2 * age >= swap->frame_count)
        page->uses /= 2;
}
