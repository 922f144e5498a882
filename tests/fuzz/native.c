/* The native format, with the checksums and the compression that would stop a fuzzer made good. */
#include "fuzz.h"

#include <stdlib.h>
#include <zlib.h>

#include "base/bytes.h"
#include "trace/native/chunk.h"
#include "trace/native/decoder.h"

/* The offsets are those of docs/native-format.md. */
static void repair_checksums(uint8_t *bytes, size_t size)
{
    if (size < SIGNATURE_SIZE)
        return;
    store_le32(bytes + 12, crc32(0, bytes, 12));
    for (size_t at = SIGNATURE_SIZE; at + CHUNK_HEADER_SIZE <= size;) {
        uint8_t *header = bytes + at;
        uint32_t length = load_le32(header + 4);
        at += CHUNK_HEADER_SIZE + (size_t)length;
        if (at <= size)
            store_le32(header + 16, crc32(0, header + CHUNK_HEADER_SIZE, length));
        store_le32(header + 20, crc32(0, header, 20));
    }
}

void fuzz_native(struct window data)
{
    uint8_t *bytes = malloc(data.size + 1);
    REQUIRE(bytes);
    memcpy(bytes, data.bytes, data.size);
    repair_checksums(bytes, data.size);
    fuzz_format((struct window){bytes, data.size}, "native");
    free(bytes);
}

static void read_block(struct block_decoder *decoder, size_t batch)
{
    struct record *records = malloc(batch * sizeof *records);
    struct block_totals totals = {0};
    struct error error;
    REQUIRE(records);
    for (size_t count; block_decoder_left(decoder) > 0;) {
        if (!block_decoder_read(decoder, records, batch, &count, &error)) {
            check_error(&error);
            break;
        }
        REQUIRE(count >= 1 && count <= batch);
        for (size_t i = 0; i < count; i++) {
            check_record(&records[i]);
            totals.records[records[i].kind]++;
            totals.gaps += records[i].gap;
        }
    }
    REQUIRE(memcmp(&totals, block_decoder_totals(decoder), sizeof totals) == 0);
    free(records);
}

/* The input is a block's prefix and its bare content, which is put in a zstd frame as it is. */
void fuzz_native_block(struct window data)
{
    enum { CONTENT_SIZE = 5, RAW_BLOCK = 9, FRAME_HEADER = 12, MAX_RAW_BLOCK = 1 << 17 };
    if (data.size < BLOCK_PREFIX_SIZE || data.size > MAX_RAW_BLOCK)
        return;
    uint32_t size = (uint32_t)data.size - BLOCK_PREFIX_SIZE;
    uint8_t frame[FRAME_HEADER + 1] = {0x28, 0xb5, 0x2f, 0xfd, 0xa0};
    store_le32(frame + CONTENT_SIZE, size);
    store_le32(frame + RAW_BLOCK, size << 3 | 1);

    struct error error;
    struct block_decoder *decoder = block_decoder_new(&error);
    uint8_t *payload = malloc(data.size + FRAME_HEADER);
    REQUIRE(decoder && payload);
    memcpy(payload, data.bytes, BLOCK_PREFIX_SIZE);
    memcpy(payload + BLOCK_PREFIX_SIZE, frame, FRAME_HEADER);
    memcpy(payload + BLOCK_PREFIX_SIZE + FRAME_HEADER, data.bytes + BLOCK_PREFIX_SIZE, size);
    if (block_decoder_load(decoder, payload, data.size + FRAME_HEADER, &error))
        read_block(decoder, 1 + size % 16);
    else
        check_error(&error);
    free(payload);
    block_decoder_free(decoder);
}
