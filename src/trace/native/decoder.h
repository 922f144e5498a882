/* Unpacks blocks of records, and trusts nothing in them. */
#ifndef TRACE_NATIVE_DECODER_H
#define TRACE_NATIVE_DECODER_H

#include "base/error.h"
#include "trace/native/block.h"

struct block_decoder;

struct block_decoder *block_decoder_new(struct error *error);

/* Decompresses the next block, once the previous one is used up. Does not keep `payload`. */
bool block_decoder_load(struct block_decoder *decoder, const uint8_t *payload, size_t size,
                        struct error *error);

/* Takes over the totals of the decoder that read the blocks before. */
void block_decoder_follow(struct block_decoder *decoder, const struct block_decoder *earlier);

/* How many records of the block are unread. */
size_t block_decoder_left(const struct block_decoder *decoder);

/* Reads from 1 to `capacity` of them. Stops ahead of an invalid record, and fails at it. */
bool block_decoder_read(struct block_decoder *decoder, struct record *records, size_t capacity,
                        size_t *count, struct error *error);

/* Of the records read. */
const struct block_totals *block_decoder_totals(const struct block_decoder *decoder);

void block_decoder_free(struct block_decoder *decoder);

#endif
