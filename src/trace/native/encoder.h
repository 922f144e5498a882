/* Packs records into blocks. */
#ifndef TRACE_NATIVE_ENCODER_H
#define TRACE_NATIVE_ENCODER_H

#include "base/error.h"
#include "trace/native/block.h"

struct block_encoder;

struct block_encoder *block_encoder_new(struct error *error);

/* How many records the present block holds. */
size_t block_encoder_count(const struct block_encoder *encoder);

/* Adds records, for which the block must have room. Refuses any that a reader would refuse. */
bool block_encoder_add(struct block_encoder *encoder, const struct record *records, size_t count,
                       struct error *error);

/* Compresses the block and starts an empty one. The payload is valid until the next call. */
bool block_encoder_seal(struct block_encoder *encoder, const uint8_t **payload, size_t *size,
                        struct error *error);

const struct block_totals *block_encoder_totals(const struct block_encoder *encoder);

void block_encoder_free(struct block_encoder *encoder);

#endif
