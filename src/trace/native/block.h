/*
 * The layout of a block of records. Each field has a stream of its own, so that zstd sees like
 * next to like, and so that a number is decoded by one load and one mask, with no branch.
 */
#ifndef TRACE_NATIVE_BLOCK_H
#define TRACE_NATIVE_BLOCK_H

#include <stddef.h>

#include "trace/record.h"

#define BLOCK_MAX_RECORDS ((size_t)65536)

/* Ahead of the zstd frame stand two 32-bit numbers: the count of records and the address shift. */
#define BLOCK_PREFIX_SIZE 8

/* In the order in which they are stored. */
enum block_stream {
    STREAM_TAGS,
    STREAM_LENGTHS, /* of a record's address step in the low four bits, of its gap in the high */
    STREAM_STEPS,   /* from the previous address of the same kind */
    STREAM_GAPS,
    STREAM_EXTRAS, /* sizes and threads, where they change */
    BLOCK_STREAMS
};

enum block_tag {
    TAG_KIND_MASK = 7,
    TAG_FLAGS_SHIFT = 3,
    TAG_FLAGS_MASK = 7,
    TAG_NEW_SIZE = 1 << 6,
    TAG_NEW_THREAD = 1 << 7,
};

enum { EXTRA_SIZE_BYTES = 3, EXTRA_THREAD_BYTES = 2 };

#define BLOCK_MAX_EXTRAS (BLOCK_MAX_RECORDS * (EXTRA_SIZE_BYTES + EXTRA_THREAD_BYTES))
#define BLOCK_MAX_CONTENT (BLOCK_MAX_RECORDS * (2 + 2 * sizeof(uint64_t)) + BLOCK_MAX_EXTRAS)

/* Sums over all the blocks so far, which the end mark repeats. */
struct block_totals {
    uint64_t records[RECORD_KINDS];
    uint64_t gaps;
};

static inline uint64_t block_total_records(const struct block_totals *totals)
{
    uint64_t sum = 0;
    for (int kind = 0; kind < RECORD_KINDS; kind++)
        sum += totals->records[kind];
    return sum;
}

/* What rules a reference out, given the sum of the gaps before it, or NULL. */
static inline const char *block_record_problem(uint64_t address, uint32_t size, uint64_t gap,
                                               uint64_t earlier_gaps)
{
    if (size - 1 >= RECORD_MAX_SIZE)
        return "its size is not from 1 B to 1 MB";
    if (address + (size - 1) < address)
        return "it runs past the end of the 64-bit address space";
    if (earlier_gaps + gap < gap)
        return "the count of instructions overflows 64 bits";
    return NULL;
}

#endif
