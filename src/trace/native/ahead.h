/*
 * The chunks of a native trace, in order. Once another thread has offered to help, a few chunks of
 * a file are read ahead, so that it can decompress their blocks. A failure keeps its place in the
 * order, so what the reader sees does not depend on the threads.
 */
#ifndef TRACE_NATIVE_AHEAD_H
#define TRACE_NATIVE_AHEAD_H

#include "trace/native/chunk.h"
#include "trace/native/decoder.h"

struct chunk_queue;

struct queued_chunk {
    struct chunk chunk;
    uint64_t offset; /* in the input */
    /* For CHUNK_RECORDS, it has the block loaded. The caller may exchange it for another. */
    struct block_decoder *decoder;
};

/* The input must be past its signature before the first chunk is taken. */
struct chunk_queue *chunk_queue_new(struct input *input, struct error *error);

/* Sets `*next` after a failure too, for its offset. It is valid until the next call. */
bool chunk_queue_take(struct chunk_queue *queue, struct queued_chunk **next, struct error *error);

/* Any thread may call it at any time. Decompresses a block, or returns false if none is waiting. */
bool chunk_queue_help(struct chunk_queue *queue);

void chunk_queue_free(struct chunk_queue *queue);

#endif
