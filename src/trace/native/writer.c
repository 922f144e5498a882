#include "trace/native/writer.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "trace/native/chunk.h"
#include "trace/native/encoder.h"
#include "trace/native/metadata.h"

struct native_writer {
    FILE *stream;
    char *name;
    struct block_encoder *encoder;
    uint64_t chunks;
    bool failed; /* something was lost, so the trace must never get its end mark */
};

static bool fail_to_write(struct native_writer *writer, struct error *error)
{
    writer->failed = true;
    return FAIL_ERRNO(error, "cannot write %s", writer->name);
}

static bool fail_to_encode(struct native_writer *writer, struct error *error)
{
    writer->failed = true;
    return FAIL_AT(error, "%s", writer->name);
}

static bool write_chunk(struct native_writer *writer, struct chunk chunk, struct error *error)
{
    if (writer->failed)
        return FAIL(error, "cannot write %s: an earlier write failed", writer->name);
    chunk.number = writer->chunks++;
    return chunk_write(writer->stream, &chunk) || fail_to_write(writer, error);
}

static bool write_header(struct native_writer *writer, const struct trace_header *header,
                         struct error *error)
{
    if (!signature_write(writer->stream))
        return fail_to_write(writer, error);
    struct metadata metadata;
    metadata_from_header(&metadata, header);
    struct chunk chunk = {
        .type = CHUNK_HEAD, .payload = (const uint8_t *)metadata.bytes, .size = metadata.size};
    return write_chunk(writer, chunk, error);
}

static bool write_block(struct native_writer *writer, struct error *error)
{
    struct chunk chunk = {.type = CHUNK_RECORDS};
    if (!block_encoder_seal(writer->encoder, &chunk.payload, &chunk.size, error))
        return fail_to_encode(writer, error);
    return write_chunk(writer, chunk, error);
}

struct native_writer *native_writer_open(FILE *stream, const char *name,
                                         const struct trace_header *header, struct error *error)
{
    struct native_writer *writer = allocate(1, sizeof *writer, error);
    if (!writer)
        return NULL;
    writer->stream = stream;
    writer->name = string_printf(error, "%s", name);
    writer->encoder = block_encoder_new(error);
    if (!writer->name || !writer->encoder || !write_header(writer, header, error)) {
        native_writer_free(writer);
        return NULL;
    }
    return writer;
}

bool native_write(struct native_writer *writer, const struct record *records, size_t count,
                  struct error *error)
{
    while (count > 0) {
        size_t room = BLOCK_MAX_RECORDS - block_encoder_count(writer->encoder);
        size_t taken = count < room ? count : room;
        if (!block_encoder_add(writer->encoder, records, taken, error))
            return fail_to_encode(writer, error);
        if (taken == room && !write_block(writer, error))
            return false;
        records += taken;
        count -= taken;
    }
    return true;
}

bool native_writer_flush(struct native_writer *writer, struct error *error)
{
    if (block_encoder_count(writer->encoder) > 0 && !write_block(writer, error))
        return false;
    return fflush(writer->stream) == 0 || fail_to_write(writer, error);
}

bool native_writer_finish(struct native_writer *writer, const struct trace_trailer *trailer,
                          struct error *error)
{
    if (!native_writer_flush(writer, error))
        return false;
    struct metadata metadata;
    if (!metadata_from_trailer(&metadata, trailer, block_encoder_totals(writer->encoder), error))
        return fail_to_encode(writer, error);
    struct chunk chunk = {
        .type = CHUNK_END, .payload = (const uint8_t *)metadata.bytes, .size = metadata.size};
    return write_chunk(writer, chunk, error) && native_writer_flush(writer, error);
}

void native_writer_free(struct native_writer *writer)
{
    if (!writer)
        return;
    block_encoder_free(writer->encoder);
    free(writer->name);
    free(writer);
}
