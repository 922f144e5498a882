#include "trace/native/encoder.h"

#include <inttypes.h>
#include <stdlib.h>
#include <zstd.h>

#include "base/alloc.h"
#include "base/bytes.h"

#define COMPRESSION_LEVEL 1

/* What a record is stored relative to. It is zero at the start of every block. */
struct block_context {
    uint64_t address[RECORD_KINDS];
    uint32_t size[RECORD_KINDS];
    uint16_t thread;
};

/* The arrays are sized for the worst case; pages that are never touched cost nothing. */
struct block_encoder {
    ZSTD_CCtx *zstd;
    struct block_totals totals;
    struct block_context context;
    size_t count, gaps_size, extras_size;
    uint64_t address_bits; /* set in any address of the block */
    uint8_t tags[BLOCK_MAX_RECORDS];
    uint8_t lengths[BLOCK_MAX_RECORDS];
    uint8_t steps[BLOCK_MAX_RECORDS * sizeof(uint64_t)]; /* whole, until the shift is known */
    uint8_t gaps[BLOCK_MAX_RECORDS * sizeof(uint64_t)];
    uint8_t extras[BLOCK_MAX_EXTRAS + sizeof(uint32_t)];
    uint8_t payload[BLOCK_PREFIX_SIZE + ZSTD_COMPRESSBOUND(BLOCK_MAX_CONTENT)];
};

struct block_encoder *block_encoder_new(struct error *error)
{
    struct block_encoder *encoder = allocate(1, sizeof *encoder, error);
    if (!encoder)
        return NULL;
    encoder->zstd = ZSTD_createCCtx();
    if (!encoder->zstd) {
        error_set(error, ERROR_INPUT, "out of memory");
        free(encoder);
        return NULL;
    }
    ZSTD_CCtx_setParameter(encoder->zstd, ZSTD_c_compressionLevel, COMPRESSION_LEVEL);
    return encoder;
}

size_t block_encoder_count(const struct block_encoder *encoder)
{
    return encoder->count;
}

static unsigned significant_bytes(uint64_t value)
{
    return value ? (unsigned)(71 - __builtin_clzll(value)) / 8 : 0;
}

static void add_extra(struct block_encoder *encoder, uint32_t value, size_t size)
{
    store_le32(encoder->extras + encoder->extras_size, value);
    encoder->extras_size += size;
}

static void add_record(struct block_encoder *encoder, struct record record)
{
    struct block_context *context = &encoder->context;
    unsigned tag = record.kind | (unsigned)record.flags << TAG_FLAGS_SHIFT;
    if (record.size != context->size[record.kind]) {
        tag |= TAG_NEW_SIZE;
        context->size[record.kind] = record.size;
        add_extra(encoder, record.size, EXTRA_SIZE_BYTES);
    }
    if (record.thread != context->thread) {
        tag |= TAG_NEW_THREAD;
        context->thread = record.thread;
        add_extra(encoder, record.thread, EXTRA_THREAD_BYTES);
    }

    size_t index = encoder->count++;
    unsigned gap_length = significant_bytes(record.gap);
    encoder->tags[index] = (uint8_t)tag;
    encoder->lengths[index] = (uint8_t)(gap_length << 4);
    store_le64(encoder->gaps + encoder->gaps_size, record.gap);
    encoder->gaps_size += gap_length;

    store_le64(encoder->steps + index * sizeof(uint64_t),
               record.address - context->address[record.kind]);
    context->address[record.kind] = record.address;
    encoder->address_bits |= record.address;

    encoder->totals.records[record.kind]++;
    encoder->totals.gaps += record.gap;
}

bool block_encoder_add(struct block_encoder *encoder, const struct record *records, size_t count,
                       struct error *error)
{
    for (const struct record *record = records; record < records + count; record++) {
        const char *problem = record->kind >= RECORD_KINDS || record->flags > TAG_FLAGS_MASK
                                  ? "its kind or flags are unknown"
                                  : block_record_problem(record->address, record->size, record->gap,
                                                         encoder->totals.gaps);
        if (problem)
            return FAIL(error, "cannot store record %" PRIu64 ": %s",
                        block_total_records(&encoder->totals) + 1, problem);
        add_record(encoder, *record);
    }
    return true;
}

/* Shifts each step, folds its sign into bit 0 and drops its zero bytes, in place. */
static size_t pack_steps(struct block_encoder *encoder, unsigned shift)
{
    size_t size = 0;
    for (size_t i = 0; i < encoder->count; i++) {
        uint64_t step = load_le64(encoder->steps + i * sizeof step);
        uint64_t backward = step >> 63;
        uint64_t folded = (step ^ -backward) >> shift << 1 | backward;
        unsigned length = significant_bytes(folded);
        store_le64(encoder->steps + size, folded);
        encoder->lengths[i] |= (uint8_t)length;
        size += length;
    }
    return size;
}

/* A flush after each stream gives it entropy tables of its own. */
static bool compress_streams(ZSTD_CCtx *zstd, ZSTD_inBuffer streams[BLOCK_STREAMS],
                             ZSTD_outBuffer *frame, struct error *error)
{
    size_t content_size = 0;
    for (int i = 0; i < BLOCK_STREAMS; i++)
        content_size += streams[i].size;
    ZSTD_CCtx_reset(zstd, ZSTD_reset_session_only);
    ZSTD_CCtx_setPledgedSrcSize(zstd, content_size);

    for (int i = 0; i < BLOCK_STREAMS; i++) {
        ZSTD_EndDirective directive = i + 1 < BLOCK_STREAMS ? ZSTD_e_flush : ZSTD_e_end;
        size_t unwritten = ZSTD_compressStream2(zstd, frame, &streams[i], directive);
        if (unwritten != 0)
            return FAIL(error, "cannot compress a block: %s",
                        ZSTD_isError(unwritten) ? ZSTD_getErrorName(unwritten) : "it grew");
    }
    return true;
}

bool block_encoder_seal(struct block_encoder *encoder, const uint8_t **payload, size_t *size,
                        struct error *error)
{
    unsigned shift = encoder->address_bits ? (unsigned)__builtin_ctzll(encoder->address_bits) : 0;
    ZSTD_inBuffer streams[BLOCK_STREAMS] = {
        [STREAM_TAGS] = {encoder->tags, encoder->count, 0},
        [STREAM_LENGTHS] = {encoder->lengths, encoder->count, 0},
        [STREAM_STEPS] = {encoder->steps, pack_steps(encoder, shift), 0},
        [STREAM_GAPS] = {encoder->gaps, encoder->gaps_size, 0},
        [STREAM_EXTRAS] = {encoder->extras, encoder->extras_size, 0},
    };
    store_le32(encoder->payload, (uint32_t)encoder->count);
    store_le32(encoder->payload + 4, shift);
    ZSTD_outBuffer output = {encoder->payload, sizeof encoder->payload, BLOCK_PREFIX_SIZE};

    encoder->context = (struct block_context){0};
    encoder->count = encoder->gaps_size = encoder->extras_size = 0;
    encoder->address_bits = 0;
    if (!compress_streams(encoder->zstd, streams, &output, error))
        return false;
    *payload = encoder->payload;
    *size = output.pos;
    return true;
}

const struct block_totals *block_encoder_totals(const struct block_encoder *encoder)
{
    return &encoder->totals;
}

void block_encoder_free(struct block_encoder *encoder)
{
    if (!encoder)
        return;
    ZSTD_freeCCtx(encoder->zstd);
    free(encoder);
}
