#include "systems/far/turns.h"

static void close_turn(struct far_cutter *cutter)
{
    cutter->take(cutter->taker, &cutter->open);
    cutter->open = (struct far_turn){0};
}

static void take_up_work(struct far_cutter *cutter)
{
    cutter->open.work += cutter->since_read;
    cutter->since_read = 0;
}

void far_cutter_add(struct far_cutter *cutter, const struct record *record, bool may_join)
{
    const uint64_t lines = (record->address % FAR_LINE + record->size + FAR_LINE - 1) / FAR_LINE;
    cutter->since_read += record->gap;
    if (cutter->open.reads && (!may_join || cutter->since_read > cutter->batch_gap))
        close_turn(cutter);
    if (record_is_write(record)) {
        cutter->open.writes += lines;
        return;
    }
    take_up_work(cutter);
    for (uint64_t line = 0; line < lines; line++)
        if (++cutter->open.reads == cutter->batch)
            close_turn(cutter);
}

void far_cutter_end(struct far_cutter *cutter, uint64_t last_gap)
{
    if (cutter->open.reads)
        close_turn(cutter);
    cutter->since_read += last_gap;
    take_up_work(cutter);
    if (cutter->open.work || cutter->open.writes)
        close_turn(cutter);
}
