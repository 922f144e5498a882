#include "trace/native/decoder.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <zstd.h>

#include "base/alloc.h"
#include "base/bytes.h"

#define IN_EACH_BYTE(value) (UINT64_C(0x0101010101010101) * (value))

/* What the next record of one kind is stored relative to. */
struct precedent {
    struct record record; /* with no gap or flags */
    uint64_t safe_below;  /* an address below this needs no check; 0 while the size is invalid */
};

struct block_decoder {
    ZSTD_DCtx *zstd;
    struct block_totals totals;
    struct precedent precedents[RECORD_KINDS];
    size_t left;
    size_t content_size;
    unsigned shift;
    const char *problem; /* with the next record, once it is found invalid */
    const uint8_t *next[BLOCK_STREAMS];
    uint8_t content[BLOCK_MAX_CONTENT + sizeof(uint64_t)]; /* a load may pass the last number */
};

/* The mask for a number of so many bytes. */
static const uint64_t low_bytes[] = {
    0,          0xff, 0xffff, 0xffffff, 0xffffffff, 0xffffffffff, 0xffffffffffff, 0xffffffffffffff,
    UINT64_MAX,
};

struct block_decoder *block_decoder_new(struct error *error)
{
    struct block_decoder *decoder = allocate(1, sizeof *decoder, error);
    if (!decoder)
        return NULL;
    decoder->zstd = ZSTD_createDCtx();
    if (!decoder->zstd) {
        error_set(error, ERROR_INPUT, "out of memory");
        free(decoder);
        return NULL;
    }
    return decoder;
}

static bool decompress(struct block_decoder *decoder, const uint8_t *frame, size_t frame_size,
                       size_t *content_size, struct error *error)
{
    if (frame_size < sizeof(uint32_t) || load_le32(frame) != ZSTD_MAGICNUMBER ||
        ZSTD_findFrameCompressedSize(frame, frame_size) != frame_size)
        return FAIL(error, "damaged: the block is not one zstd frame");
    *content_size =
        ZSTD_decompressDCtx(decoder->zstd, decoder->content, BLOCK_MAX_CONTENT, frame, frame_size);
    if (ZSTD_isError(*content_size))
        return FAIL(error, "damaged: the block does not decompress to at most %zu bytes (%s)",
                    BLOCK_MAX_CONTENT, ZSTD_getErrorName(*content_size));
    return true;
}

/* The sum must be under 256. */
static size_t sum_of_bytes(uint64_t bytes)
{
    return (size_t)(bytes * IN_EACH_BYTE(1) >> 56);
}

/* Checks the tags and lengths, eight records at a time, and adds up the sizes that they imply. */
static bool measure_streams(const uint8_t *content, size_t count, size_t sizes[BLOCK_STREAMS],
                            struct error *error)
{
    _Static_assert(RECORD_KINDS == 4, "kinds with bit 2 set are the reserved ones");
    uint64_t reserved_kinds = 0, over_eight = 0;
    size_t steps_size = 0, gaps_size = 0, extras_size = 0;
    for (size_t i = 0; i < count; i += 8) {
        uint64_t present = low_bytes[count - i < 8 ? count - i : 8];
        uint64_t tags = load_le64(content + i) & present;
        uint64_t lengths = load_le64(content + count + i) & present;
        uint64_t steps = lengths & IN_EACH_BYTE(15);
        uint64_t gaps = lengths >> 4 & IN_EACH_BYTE(15);
        uint64_t new_sizes = (tags & IN_EACH_BYTE(TAG_NEW_SIZE)) / TAG_NEW_SIZE;
        uint64_t new_threads = (tags & IN_EACH_BYTE(TAG_NEW_THREAD)) / TAG_NEW_THREAD;

        reserved_kinds |= tags & IN_EACH_BYTE(4);
        over_eight |= ((steps + IN_EACH_BYTE(7)) | (gaps + IN_EACH_BYTE(7))) & IN_EACH_BYTE(16);
        steps_size += sum_of_bytes(steps);
        gaps_size += sum_of_bytes(gaps);
        extras_size +=
            sum_of_bytes(new_sizes * EXTRA_SIZE_BYTES + new_threads * EXTRA_THREAD_BYTES);
    }
    if (reserved_kinds)
        return FAIL(error, "a kind of record in this block needs a newer pcmsim");
    if (over_eight)
        return FAIL(error, "damaged: the block has a number of more than 8 bytes");
    sizes[STREAM_TAGS] = sizes[STREAM_LENGTHS] = count;
    sizes[STREAM_STEPS] = steps_size;
    sizes[STREAM_GAPS] = gaps_size;
    sizes[STREAM_EXTRAS] = extras_size;
    return true;
}

/* Once this succeeds, no record can lead outside its streams. */
static bool locate_streams(struct block_decoder *decoder, size_t count, size_t content_size,
                           struct error *error)
{
    if (content_size < 2 * count)
        return FAIL(error, "damaged: %zu bytes are too few for %zu records", content_size, count);
    size_t sizes[BLOCK_STREAMS];
    if (!measure_streams(decoder->content, count, sizes, error))
        return false;
    size_t offset = 0;
    for (int i = 0; i < BLOCK_STREAMS; i++) {
        decoder->next[i] = decoder->content + offset;
        offset += sizes[i];
    }
    if (offset != content_size)
        return FAIL(error, "damaged: the block's records take %zu bytes, but it holds %zu", offset,
                    content_size);
    return true;
}

bool block_decoder_load(struct block_decoder *decoder, const uint8_t *payload, size_t size,
                        struct error *error)
{
    if (size < BLOCK_PREFIX_SIZE)
        return FAIL(error, "damaged: %zu bytes are too few for a block", size);
    uint32_t count = load_le32(payload), shift = load_le32(payload + 4);
    if (count < 1 || count > BLOCK_MAX_RECORDS)
        return FAIL(error, "damaged: the block claims %" PRIu32 " records; expected 1 to %zu",
                    count, BLOCK_MAX_RECORDS);
    if (shift > 63)
        return FAIL(error, "damaged: the address shift is %" PRIu32 "; expected 0 to 63", shift);

    reclaim_lines(decoder->content, decoder->content_size);
    size_t content_size;
    if (!decompress(decoder, payload + BLOCK_PREFIX_SIZE, size - BLOCK_PREFIX_SIZE, &content_size,
                    error) ||
        !locate_streams(decoder, count, content_size, error))
        return false;
    for (uint8_t kind = 0; kind < (uint8_t)RECORD_KINDS; kind++)
        decoder->precedents[kind] = (struct precedent){.record.kind = kind};
    decoder->left = count;
    decoder->content_size = content_size;
    decoder->shift = shift;
    return true;
}

void block_decoder_follow(struct block_decoder *decoder, const struct block_decoder *earlier)
{
    decoder->totals = earlier->totals;
}

size_t block_decoder_left(const struct block_decoder *decoder)
{
    return decoder->left;
}

static uint64_t take_number(const uint8_t **stream, size_t length)
{
    uint64_t number = load_le64(*stream) & low_bytes[length];
    *stream += length;
    return number;
}

static void read_extras(struct block_decoder *decoder, size_t tag)
{
    const uint8_t **extras = &decoder->next[STREAM_EXTRAS];
    if (tag & TAG_NEW_SIZE) {
        struct precedent *precedent = &decoder->precedents[tag & TAG_KIND_MASK];
        const uint32_t size = (uint32_t)take_number(extras, EXTRA_SIZE_BYTES);
        precedent->record.size = size;
        precedent->safe_below = block_record_problem(0, size, 0, 0) ? 0 : UINT64_MAX - size;
    }
    if (tag & TAG_NEW_THREAD) {
        const uint16_t thread = (uint16_t)take_number(extras, EXTRA_THREAD_BYTES);
        for (size_t kind = 0; kind < RECORD_KINDS; kind++)
            decoder->precedents[kind].record.thread = thread;
    }
}

/* Returns how many records came before the first invalid one. */
static size_t decode(struct block_decoder *restrict decoder, struct record *restrict records,
                     size_t count)
{
    enum { TAIL = offsetof(struct record, size) }; /* the small members are copied as one word */
    const uint8_t *tags = decoder->next[STREAM_TAGS], *lengths = decoder->next[STREAM_LENGTHS];
    const uint8_t *steps = decoder->next[STREAM_STEPS], *gaps = decoder->next[STREAM_GAPS];
    const uint64_t unit = UINT64_C(1) << decoder->shift;
    uint64_t total_gaps = decoder->totals.gaps;

    size_t i = 0;
    for (; i < count; i++) {
        const size_t tag = tags[i], kind = tag & TAG_KIND_MASK, length = lengths[i];
        if (__builtin_expect(tag >= TAG_NEW_SIZE, 0))
            read_extras(decoder, tag);
        struct precedent *precedent = &decoder->precedents[kind];
        const uint64_t gap = take_number(&gaps, length >> 4);
        const uint64_t folded = take_number(&steps, length & 15);
        const uint64_t address = precedent->record.address += (folded >> 1 ^ -(folded & 1)) * unit;
        if (__builtin_expect(address >= precedent->safe_below || total_gaps + gap < gap, 0) &&
            (decoder->problem =
                 block_record_problem(address, precedent->record.size, gap, total_gaps)))
            break;
        records[i].address = address;
        records[i].gap = gap;
        memcpy((char *)&records[i] + TAIL, (char *)&precedent->record + TAIL,
               sizeof *records - TAIL);
        records[i].flags = tag >> TAG_FLAGS_SHIFT & TAG_FLAGS_MASK;
        decoder->totals.records[kind]++;
        total_gaps += gap;
    }

    decoder->next[STREAM_TAGS] = tags + i;
    decoder->next[STREAM_LENGTHS] = lengths + i;
    decoder->next[STREAM_STEPS] = steps;
    decoder->next[STREAM_GAPS] = gaps;
    decoder->totals.gaps = total_gaps;
    decoder->left -= i;
    return i;
}

bool block_decoder_read(struct block_decoder *decoder, struct record *records, size_t capacity,
                        size_t *count, struct error *error)
{
    size_t wanted = capacity < decoder->left ? capacity : decoder->left;
    *count = decoder->problem ? 0 : decode(decoder, records, wanted);
    if (*count == 0)
        return FAIL(error, "damaged: record %" PRIu64 " is invalid: %s",
                    block_total_records(&decoder->totals) + 1, decoder->problem);
    return true;
}

const struct block_totals *block_decoder_totals(const struct block_decoder *decoder)
{
    return &decoder->totals;
}

void block_decoder_free(struct block_decoder *decoder)
{
    if (!decoder)
        return;
    ZSTD_freeDCtx(decoder->zstd);
    free(decoder);
}
