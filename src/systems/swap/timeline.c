#include "systems/swap/timeline.h"

#include <inttypes.h>

#include "base/alloc.h"

/* Halving leaves 140, so that there are about 200. */
enum { MAX_FITTED_ROWS = 280 };

static struct sample sample_now(const struct timeline *timeline, const struct memory *memory)
{
    return (struct sample){memory->counts, memory->writes.subpages,
                           timeline->counts_dirty ? memory_unwritten(memory).subpages : 0};
}

bool timeline_reach(struct timeline *timeline, const struct memory *memory, uint64_t position,
                    struct error *error)
{
    while (timeline_boundary(timeline) < position) {
        if (!reserve(&timeline->samples, &timeline->capacity, timeline->count + 1,
                     sizeof *timeline->samples, error))
            return false;
        timeline->samples[timeline->count++] = sample_now(timeline, memory);
        if (timeline->is_fitted && timeline->count == MAX_FITTED_ROWS) {
            timeline->interval *= 2;
            timeline->count /= 2;
            for (size_t i = 0; i < timeline->count; i++)
                timeline->samples[i] = timeline->samples[2 * i + 1];
        }
    }
    return true;
}

size_t timeline_rows(const struct timeline *timeline, uint64_t end)
{
    return (size_t)((end - timeline->start - 1) / timeline->interval) + 1;
}

/* The last row takes in all that follows the last reference: events, and the flush. */
struct sample timeline_sample(const struct timeline *timeline, const struct memory *memory,
                              uint64_t end, size_t row)
{
    return row + 1 < timeline_rows(timeline, end) ? timeline->samples[row]
                                                  : sample_now(timeline, memory);
}

static void write_changes(const struct sample *old, const struct sample *now,
                          const struct geometry *geometry, FILE *stream)
{
#define CHANGE(member) (now->counts.member - old->counts.member)
    const uint64_t reads = CHANGE(faults) - CHANGE(zero_fills);
    const uint64_t written = now->subpages_written - old->subpages_written;
    const uint64_t cells[] = {
        CHANGE(faults),
        CHANGE(cold_faults),
        CHANGE(zero_fills),
        CHANGE(file_reads),
        reads - CHANGE(file_reads),
        CHANGE(evictions),
        CHANGE(dirty_evictions),
        CHANGE(cleanings),
        CHANGE(flushed_pages),
        CHANGE(dirty_evictions) + CHANGE(cleanings) + CHANGE(flushed_pages),
        written,
        reads * geometry->page,
        written * geometry->subpage,
        CHANGE(freed_dirty_subpages) * geometry->subpage,
        now->dirty_subpages * geometry->subpage,
    };
#undef CHANGE
    for (size_t i = 0; i < COUNT_OF(cells); i++)
        fprintf(stream, ",%" PRIu64, cells[i]);
    fputc('\n', stream);
}

void timeline_write(const struct timeline *timeline, const struct memory *memory, uint64_t end,
                    const char *owner, FILE *stream)
{
    struct sample old = {0};
    uint64_t position = timeline->start;
    for (size_t row = 0; position < end; row++) {
        const uint64_t references =
            end - position < timeline->interval ? end - position : timeline->interval;
        position += references;
        const struct sample now = timeline_sample(timeline, memory, end, row);
        fprintf(stream, "%s%" PRIu64 ",%" PRIu64, owner, position, references);
        write_changes(&old, &now, &memory->writes.rule.geometry, stream);
        old = now;
    }
}
