/* One reference to memory. The Valgrind tool includes this too, so it needs no libc. */
#ifndef TRACE_RECORD_H
#define TRACE_RECORD_H

#include <stdbool.h>
#include <stdint.h>

/* The kinds' and flags' values are stored in native traces. */
enum record_kind {
    RECORD_FETCH,      /* an instruction read */
    RECORD_READ,       /* a data read */
    RECORD_WRITE,      /* a store that no cache has seen */
    RECORD_WRITE_BACK, /* a dirty line leaving the caches */
    RECORD_KINDS
};

enum record_flag {
    RECORD_FOR_STORE = 1 << 0,    /* a store caused this fill */
    RECORD_EVICTS_DIRTY = 1 << 1, /* the access behind this fill also sent a dirty line to memory */
    RECORD_STATIC = 1 << 2,       /* read-only and file-backed */
};

#define RECORD_MAX_SIZE (UINT32_C(1) << 20)

/* Readers guarantee a size from 1 to RECORD_MAX_SIZE, and a last byte that does not wrap. */
struct record {
    uint64_t address;
    uint64_t gap; /* instructions since the previous record */
    uint32_t size;
    uint16_t thread;
    uint8_t kind;  /* an enum record_kind */
    uint8_t flags; /* of enum record_flag */
};

static inline bool record_is_write(const struct record *record)
{
    return record->kind >= RECORD_WRITE;
}

/* Whether it starts and ends where lines do. `line` is a power of two. */
static inline bool record_is_whole_lines(const struct record *record, uint64_t line)
{
    return ((record->address | record->size) & (line - 1)) == 0;
}

struct extent {
    uint64_t bytes;
    uint64_t blocks;
};

/* The whole lines that it touches, and how many blocks those touch. `line` is a power of two. */
static inline struct extent record_extent(const struct record *record, uint64_t line,
                                          unsigned block_bits)
{
    const uint64_t first = record->address & ~(line - 1);
    const uint64_t last = (record->address + (record->size - 1)) | (line - 1);
    return (struct extent){last - first + 1, (last >> block_bits) - (first >> block_bits) + 1};
}

#endif
