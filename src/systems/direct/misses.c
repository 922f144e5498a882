#include "systems/direct/misses.h"

/* Counts the transfer of the lines that a record touches. Returns how many blocks they touch. */
static uint64_t transfer(struct misses *misses, const struct record *record)
{
    const struct miss_rules *rules = &misses->rules;
    const uint64_t line = UINT64_C(1) << rules->line_bits;
    const struct extent extent = record_extent(record, line, rules->block_bits);

    struct traffic *traffic =
        record_is_write(record) ? &misses->counts.written : &misses->counts.read;
    traffic->bytes += extent.bytes;
    traffic->blocks += extent.blocks;
    misses->has_widened |= !record_is_whole_lines(record, line);
    return extent.blocks;
}

/* Only a miss moves the epochs on, so that a write-back stays in the epoch of its miss. */
static inline void add_stall(struct miss_counts *counts, bool writes_back, uint64_t blocks)
{
    struct stalls *stalls = &counts->stalls;
    epochs_reach(&counts->by_reference, counts->references, stalls);
    epochs_reach(&counts->by_instruction, counts->instructions, stalls);
    stalls->read_only += !writes_back;
    stalls->read_only_blocks += !writes_back * blocks;
    stalls->write_back += writes_back;
    stalls->write_back_blocks += writes_back * blocks;
}

static enum last_record add_read(struct misses *misses, const struct record *read, uint64_t blocks)
{
    if (misses->rules.prefetches &&
        streams_foresaw(&misses->streams, read->address, misses->rules.line_bits)) {
        misses->counts.prefetched++;
        return LAST_OTHER;
    }
    /* A marked fill's victim is a line as it is, and so takes as many blocks. */
    const bool writes_back = read->flags & RECORD_EVICTS_DIRTY;
    add_stall(&misses->counts, writes_back, blocks);
    return writes_back ? LAST_WRITE_BACK_MISS : LAST_READ_ONLY_MISS;
}

static void add_write_back(struct misses *misses)
{
    misses->counts.further_write_backs += misses->last != LAST_WRITE_BACK_MISS;
}

static void add_unmarked_write(struct misses *misses, uint64_t blocks)
{
    struct stalls *stalls = &misses->counts.stalls;
    misses->has_unmarked_writes = true;
    if (misses->rules.writes_are_stores) {
        add_stall(&misses->counts, true, blocks);
    } else if (misses->last == LAST_READ_ONLY_MISS) { /* which it was not, after all */
        stalls->read_only--;
        stalls->read_only_blocks -= misses->last_blocks;
        stalls->write_back++;
        stalls->write_back_blocks += blocks > misses->last_blocks ? blocks : misses->last_blocks;
    } else {
        add_write_back(misses);
    }
}

void misses_add(struct misses *misses, const struct record *records, size_t count)
{
    for (const struct record *record = records; record < records + count; record++) {
        misses->counts.references++;
        misses->counts.instructions += record->gap;
        const uint64_t blocks = transfer(misses, record);
        enum last_record last = LAST_OTHER;
        if (record->kind == RECORD_WRITE_BACK)
            add_write_back(misses);
        else if (record->kind == RECORD_WRITE)
            add_unmarked_write(misses, blocks);
        else
            last = add_read(misses, record, blocks);
        misses->last = last;
        misses->last_blocks = blocks;
    }
}

void misses_forget(struct misses *misses)
{
    misses->counts = (struct miss_counts){0};
    misses->last = LAST_OTHER;
}
