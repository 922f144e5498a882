/* A policy is a function that returns its victim's frame, and a line in the table at the end. */
#include "model.h"

#include <string.h>

static void advance(struct swap *swap)
{
    swap->hand = (swap->hand + 1) % swap->frame_count;
}

static void sweep(struct swap *swap)
{
    while (swap->frames[swap->hand].referenced) {
        swap->frames[swap->hand].referenced = false;
        swap->frames[swap->hand].cleared_at = ++swap->time;
        advance(swap);
    }
}

/* The frame that no other goes before. */
static size_t first_by(const struct swap *swap,
                       bool (*goes_before)(const struct frame *, const struct frame *))
{
    size_t first = 0;
    for (size_t i = 1; i < swap->frame_count; i++)
        if (goes_before(&swap->frames[i], &swap->frames[first]))
            first = i;
    return first;
}

static size_t plain_clock(struct swap *swap)
{
    sweep(swap);
    size_t victim = swap->hand;
    advance(swap);
    return victim;
}

static bool min_dirty_order(const struct frame *a, const struct frame *b)
{
    if (dirty_count(a) != dirty_count(b))
        return dirty_count(a) < dirty_count(b);
    return a->dirty_since_at < b->dirty_since_at;
}

static size_t min_dirty(struct swap *swap)
{
    return first_by(swap, min_dirty_order);
}

static bool ldf_order(const struct frame *a, const struct frame *b)
{
    if (a->referenced != b->referenced)
        return b->referenced;
    if (dirty_count(a) != dirty_count(b))
        return dirty_count(a) < dirty_count(b);
    return a->cleared_at < b->cleared_at;
}

static size_t ldf_clock(struct swap *swap)
{
    sweep(swap);
    size_t victim = first_by(swap, ldf_order);
    if (victim == swap->hand)
        advance(swap);
    return victim;
}

static size_t ldf_clock_advancing(struct swap *swap)
{
    sweep(swap);
    advance(swap);
    return first_by(swap, ldf_order);
}

static bool queue_order(const struct frame *a, const struct frame *b)
{
    return a->queued_at < b->queued_at;
}

static size_t fifo(struct swap *swap)
{
    return first_by(swap, queue_order);
}

static bool lru_order(const struct frame *a, const struct frame *b)
{
    return a->touched_at < b->touched_at;
}

static size_t lru(struct swap *swap)
{
    return first_by(swap, lru_order);
}

static bool opt_order(const struct frame *a, const struct frame *b)
{
    return a->next_touch > b->next_touch;
}

static size_t opt(struct swap *swap)
{
    for (struct frame *frame = swap->frames; frame < swap->frames + swap->frame_count; frame++) {
        if (frame->next_touch == 0)
            frame->next_touch = swap->now;
        while (frame->next_touch < swap->touch_count &&
               swap->touches[frame->next_touch].page_number != frame->page_number)
            frame->next_touch++;
    }
    return first_by(swap, opt_order);
}

static size_t percent_of_frames(const struct swap *swap, size_t percent)
{
    size_t frames = swap->frame_count * percent / 100;
    return frames > 0 ? frames : 1;
}

static bool clean_first_order(const struct frame *a, const struct frame *b)
{
    if ((dirty_count(a) == 0) != (dirty_count(b) == 0))
        return dirty_count(a) == 0;
    return lru_order(a, b);
}

static size_t cflru_with(struct swap *swap, size_t window_percent)
{
    size_t cleanest = first_by(swap, clean_first_order);
    size_t older = 0;
    for (size_t i = 0; i < swap->frame_count; i++)
        older += lru_order(&swap->frames[i], &swap->frames[cleanest]);
    return older < percent_of_frames(swap, window_percent) ? cleanest : lru(swap);
}

static size_t cflru(struct swap *swap)
{
    return cflru_with(swap, 25);
}

static size_t cflru_wide(struct swap *swap)
{
    return cflru_with(swap, 100);
}

static size_t lru_wsr(struct swap *swap)
{
    for (;;) {
        size_t oldest = lru(swap);
        struct frame *frame = &swap->frames[oldest];
        if (dirty_count(frame) == 0 || frame->cold)
            return oldest;
        frame->cold = true;
        frame->touched_at = ++swap->time;
    }
}

/* The `queued_at` of the frame that was queued next after `time`, or 0. */
static uint64_t queued_next(const struct swap *swap, uint64_t time)
{
    uint64_t next = 0;
    for (size_t i = 0; i < swap->frame_count; i++)
        if (swap->frames[i].queued_at > time && (next == 0 || swap->frames[i].queued_at < next))
            next = swap->frames[i].queued_at;
    return next;
}

static size_t sieve(struct swap *swap)
{
    for (;;) {
        size_t at_hand = fifo(swap);
        for (size_t i = 0; i < swap->frame_count; i++)
            if (swap->frames[i].queued_at == swap->sieve_hand)
                at_hand = i;
        swap->sieve_hand = queued_next(swap, swap->frames[at_hand].queued_at);
        if (swap->frames[at_hand].hits == 0)
            return at_hand;
        swap->frames[at_hand].hits = 0;
    }
}

static size_t first_queue_length(const struct swap *swap)
{
    size_t length = 0;
    for (size_t i = 0; i < swap->frame_count; i++)
        length += !swap->frames[i].in_second_queue;
    return length;
}

/* The queue must not be empty. */
static size_t head_of(const struct swap *swap, enum queue queue,
                      bool (*goes_before)(const struct frame *, const struct frame *))
{
    size_t head = SIZE_MAX;
    for (size_t i = 0; i < swap->frame_count; i++)
        if (swap->frames[i].in_second_queue == (queue == SECOND_QUEUE) &&
            (head == SIZE_MAX || goes_before(&swap->frames[i], &swap->frames[head])))
            head = i;
    if (head == SIZE_MAX)
        die("no victim in", "an empty queue");
    return head;
}

static size_t ghost_count(const struct swap *swap, enum queue queue)
{
    size_t count = 0;
    for (size_t i = 0; i < swap->page_count; i++)
        count += swap->pages[i].ghost_of == queue;
    return count;
}

static void add_ghost(struct swap *swap, size_t victim, enum queue queue)
{
    struct page *page = find_page(swap, swap->frames[victim].page_number);
    page->ghost_of = queue;
    page->ghost_since_at = ++swap->time;
}

static void drop_oldest_ghost(struct swap *swap, enum queue queue)
{
    struct page *oldest = NULL;
    for (struct page *page = swap->pages; page < swap->pages + swap->page_count; page++)
        if (page->ghost_of == queue && (!oldest || page->ghost_since_at < oldest->ghost_since_at))
            oldest = page;
    if (!oldest)
        die("no ghost in", "an empty queue");
    oldest->ghost_of = NO_QUEUE;
}

/* Returns the queue that the faulting page was a ghost of. */
static enum queue drop_incoming_ghost(struct swap *swap)
{
    struct page *page = find_page(swap, swap->touches[swap->now].page_number);
    enum queue queue = page->ghost_of;
    page->ghost_of = NO_QUEUE;
    return queue;
}

static void send_to_main(struct swap *swap, struct frame *frame, uint64_t hits)
{
    frame->in_second_queue = true;
    frame->queued_at = ++swap->time;
    frame->hits = hits;
}

static size_t s3_fifo_with(struct swap *swap, size_t small_percent, size_t ghost_percent,
                           uint64_t threshold)
{
    drop_incoming_ghost(swap);
    bool from_small = first_queue_length(swap) >= percent_of_frames(swap, small_percent);
    while (from_small && first_queue_length(swap) > 0) {
        size_t head = head_of(swap, FIRST_QUEUE, queue_order);
        if (swap->frames[head].hits < threshold) {
            add_ghost(swap, head, FIRST_QUEUE);
            if (ghost_count(swap, FIRST_QUEUE) > swap->frame_count * ghost_percent / 100)
                drop_oldest_ghost(swap, FIRST_QUEUE);
            return head;
        }
        send_to_main(swap, &swap->frames[head], 0);
    }
    for (;;) {
        size_t head = head_of(swap, SECOND_QUEUE, queue_order);
        uint64_t hits = swap->frames[head].hits;
        if (hits == 0)
            return head;
        send_to_main(swap, &swap->frames[head], (hits < 3 ? hits : 3) - 1);
    }
}

static size_t s3_fifo(struct swap *swap)
{
    return s3_fifo_with(swap, 10, 90, 2);
}

static size_t s3_fifo_with_options(struct swap *swap)
{
    if (swap->evictions == 0)
        for (size_t i = percent_of_frames(swap, 30); i < swap->frame_count; i++)
            swap->frames[i].in_second_queue = true;
    return s3_fifo_with(swap, 30, 200, 1);
}

static double at_least(double floor, double value)
{
    return value > floor ? value : floor;
}

static size_t arc(struct swap *swap)
{
    for (size_t i = 0; i < swap->frame_count; i++)
        swap->frames[i].in_second_queue |= swap->frames[i].hits > 0;
    const double c = (double)swap->frame_count;
    const double t1 = (double)first_queue_length(swap);
    const double b1 = (double)ghost_count(swap, FIRST_QUEUE);
    const double b2 = (double)ghost_count(swap, SECOND_QUEUE);
    double p = swap->arc_target;

    const enum queue found_in = drop_incoming_ghost(swap);
    if (found_in == FIRST_QUEUE)
        p += at_least(1, b2 / b1);
    else if (found_in == SECOND_QUEUE)
        p -= at_least(1, b1 / b2);
    else if (t1 == c)
        return head_of(swap, FIRST_QUEUE, lru_order);
    else if (t1 + b1 == c)
        drop_oldest_ghost(swap, FIRST_QUEUE);
    else if (b1 + b2 == c)
        drop_oldest_ghost(swap, SECOND_QUEUE);
    swap->arc_target = p = p > c ? c : at_least(0, p);

    const bool from_t1 = t1 > 0 && (t1 > p || (found_in == SECOND_QUEUE && t1 == p));
    const enum queue queue = from_t1 ? FIRST_QUEUE : SECOND_QUEUE;
    size_t victim = head_of(swap, queue, lru_order);
    add_ghost(swap, victim, queue);
    return victim;
}

void set_policy(struct swap *swap, const char *name)
{
    static const struct {
        const char *name;
        size_t (*choose_victim)(struct swap *swap);
    } policies[] = {
        {"clock", plain_clock},
        {"min-dirty", min_dirty},
        {"ldf-clock", ldf_clock},
        {"ldf-clock:hand=advance", ldf_clock_advancing},
        {"credit-clock", credit_clock},
        {"fifo", fifo},
        {"lru", lru},
        {"opt", opt},
        {"cflru", cflru},
        {"cflru:window=1", cflru_wide},
        {"lru-wsr", lru_wsr},
        {"sieve", sieve},
        {"s3-fifo", s3_fifo},
        {"s3-fifo:small=0.3:ghost=2:threshold=1:fill=main", s3_fifo_with_options},
        {"arc", arc},
    };
    for (size_t i = 0; i < sizeof policies / sizeof policies[0]; i++)
        if (strcmp(name, policies[i].name) == 0)
            swap->choose_victim = policies[i].choose_victim;
    if (!swap->choose_victim)
        die("unknown policy", name);
    if (swap->choose_victim == credit_clock)
        swap->after_load = credit_clock_after_load;
}
