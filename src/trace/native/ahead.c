#include "trace/native/ahead.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"

/* In a recording, blocks of events take every other slot. */
enum { SLOTS = 6 };

struct slot {
    struct queued_chunk queued;
    uint8_t *payload; /* a copy, since the input moves on */
    size_t capacity;
    bool has_failed;
    struct error error;
    pthread_mutex_t lock; /* held while its block is decompressed */
    _Atomic bool is_packed;
};

struct chunk_queue {
    struct input *input;
    _Atomic bool has_help;
    uint64_t chunks;        /* read so far */
    _Atomic uint64_t taken; /* this and the next count slots, going round */
    uint64_t read;
    bool has_ended; /* at the end mark, or at a failure */
    struct slot slots[SLOTS];
};

struct chunk_queue *chunk_queue_new(struct input *input, struct error *error)
{
    struct chunk_queue *queue = allocate(1, sizeof *queue, error);
    if (!queue)
        return NULL;
    queue->input = input;
    for (size_t i = 0; i < SLOTS; i++)
        pthread_mutex_init(&queue->slots[i].lock, NULL);
    return queue;
}

static bool fill(struct slot *slot, struct input *input, uint64_t number)
{
    struct queued_chunk *queued = &slot->queued;
    queued->offset = input_offset(input);
    if (!chunk_read(input, number, &queued->chunk, &slot->error) ||
        !reserve(&slot->payload, &slot->capacity, queued->chunk.size + 1, 1, &slot->error))
        return false;
    queued->chunk.payload = memcpy(slot->payload, queued->chunk.payload, queued->chunk.size);
    if (chunk_is(&queued->chunk, CHUNK_RECORDS) && !queued->decoder)
        return (queued->decoder = block_decoder_new(&slot->error)) != NULL;
    return true;
}

static void read_chunk(struct chunk_queue *queue)
{
    struct slot *slot = &queue->slots[queue->read++ % SLOTS];
    slot->has_failed = !fill(slot, queue->input, queue->chunks++);
    queue->has_ended = slot->has_failed || chunk_is(&slot->queued.chunk, CHUNK_END);
    slot->is_packed = !slot->has_failed && chunk_is(&slot->queued.chunk, CHUNK_RECORDS);
}

/* The caller holds the slot's lock, and this releases it. Returns whether there was work. */
static bool unpack(struct slot *slot)
{
    const struct queued_chunk *queued = &slot->queued;
    const bool was_packed = slot->is_packed;
    if (was_packed) {
        slot->has_failed = !block_decoder_load(queued->decoder, queued->chunk.payload,
                                               queued->chunk.size, &slot->error);
        slot->is_packed = false;
    }
    pthread_mutex_unlock(&slot->lock);
    return was_packed;
}

bool chunk_queue_take(struct chunk_queue *queue, struct queued_chunk **next, struct error *error)
{
    if (queue->read == queue->taken) {
        queue->taken = queue->read = 0; /* without help, one slot serves, and stays in the cache */
        read_chunk(queue);
    }
    /* On a pipe, to read ahead could mean to wait for bytes that are past a --limit. */
    while (queue->has_help && input_stamp(queue->input) != 0 && !queue->has_ended &&
           queue->read < queue->taken + SLOTS)
        read_chunk(queue);

    struct slot *slot = &queue->slots[queue->taken++ % SLOTS];
    while (pthread_mutex_trylock(&slot->lock) != 0) {
        if (chunk_queue_help(queue)) /* with a later block, while a helper has this one */
            continue;
        pthread_mutex_lock(&slot->lock);
        break;
    }
    unpack(slot);
    *next = &slot->queued;
    if (slot->has_failed)
        *error = slot->error;
    return !slot->has_failed;
}

bool chunk_queue_help(struct chunk_queue *queue)
{
    queue->has_help = true;
    for (uint64_t first = queue->taken, i = first; i < first + SLOTS; i++) {
        struct slot *slot = &queue->slots[i % SLOTS];
        if (slot->is_packed && pthread_mutex_trylock(&slot->lock) == 0 && unpack(slot))
            return true;
    }
    return false;
}

void chunk_queue_free(struct chunk_queue *queue)
{
    for (size_t i = 0; queue && i < SLOTS; i++) {
        block_decoder_free(queue->slots[i].queued.decoder);
        free(queue->slots[i].payload);
        pthread_mutex_destroy(&queue->slots[i].lock);
    }
    free(queue);
}
