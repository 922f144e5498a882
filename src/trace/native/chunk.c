#include "trace/native/chunk.h"

#include <inttypes.h>
#include <zlib.h>

#include "base/bytes.h"

#define MAGIC_SIZE (sizeof NATIVE_MAGIC - 1)

/* Where the fields are. */
enum { SIGNATURE_VERSION = 8, SIGNATURE_CHECKSUM = 12 };
enum { HEADER_SIZE = 4, HEADER_NUMBER = 8, HEADER_PAYLOAD_CHECKSUM = 16, HEADER_CHECKSUM = 20 };

_Static_assert(CHUNK_HEADER_SIZE + CHUNK_MAX_PAYLOAD <= INPUT_MAX_PEEK, "a chunk is one peek");

static uint32_t checksum(const uint8_t *bytes, size_t size)
{
    return (uint32_t)crc32(0, bytes, (uInt)size);
}

bool signature_write(FILE *stream)
{
    uint8_t signature[SIGNATURE_SIZE] = NATIVE_MAGIC;
    store_le32(signature + SIGNATURE_VERSION, NATIVE_VERSION);
    store_le32(signature + SIGNATURE_CHECKSUM, checksum(signature, SIGNATURE_CHECKSUM));
    return fwrite(signature, 1, sizeof signature, stream) == sizeof signature;
}

bool chunk_write(FILE *stream, const struct chunk *chunk)
{
    uint8_t header[CHUNK_HEADER_SIZE];
    memcpy(header, chunk->type, CHUNK_TYPE_SIZE);
    store_le32(header + HEADER_SIZE, (uint32_t)chunk->size);
    store_le64(header + HEADER_NUMBER, chunk->number);
    store_le32(header + HEADER_PAYLOAD_CHECKSUM, checksum(chunk->payload, chunk->size));
    store_le32(header + HEADER_CHECKSUM, checksum(header, HEADER_CHECKSUM));
    return fwrite(header, 1, sizeof header, stream) == sizeof header &&
           fwrite(chunk->payload, 1, chunk->size, stream) == chunk->size;
}

/* As input_peek(), less the name in an error, which the caller puts back with the place. */
static bool peek(struct input *input, size_t size, struct window *window, struct error *error)
{
    if (input_peek(input, size, window, error))
        return true;
    char *message = error->message;
    size_t length = strlen(input_name(input));
    if (strncmp(message, input_name(input), length) == 0 && strncmp(message + length, ": ", 2) == 0)
        memmove(message, message + length + 2, strlen(message + length + 2) + 1);
    return false;
}

/* Shows `size` bytes, or fails. */
static bool peek_whole(struct input *input, size_t size, const uint8_t **bytes, struct error *error)
{
    struct window window;
    if (!peek(input, size, &window, error))
        return false;
    if (window.size < size)
        return FAIL(error, "cut short: the trace stops after %" PRIu64 " bytes, with no end mark",
                    input_offset(input) + window.size);
    *bytes = window.bytes;
    return true;
}

bool signature_read(struct input *input, struct error *error)
{
    struct window start;
    if (!peek(input, MAGIC_SIZE, &start, error))
        return false;
    size_t compared = start.size < MAGIC_SIZE ? start.size : MAGIC_SIZE;
    if (compared > 0 && memcmp(start.bytes, NATIVE_MAGIC, compared) != 0)
        return FAIL(error, "wrong magic number: not a native trace, or one that is damaged, as by "
                           "a transfer in text mode");

    const uint8_t *signature;
    if (!peek_whole(input, SIGNATURE_SIZE, &signature, error))
        return false;
    uint32_t version = load_le32(signature + SIGNATURE_VERSION);
    bool intact =
        load_le32(signature + SIGNATURE_CHECKSUM) == checksum(signature, SIGNATURE_CHECKSUM);
    if (version > NATIVE_VERSION)
        return FAIL(error,
                    "format version %" PRIu32 " needs a newer pcmsim; this one reads version %d%s",
                    version, NATIVE_VERSION,
                    intact ? "" : " (but the signature fails its checksum, so it may be damaged)");
    if (!intact)
        return FAIL(error, "damaged: the signature fails its checksum");
    if (version == 0)
        return FAIL(error, "damaged: there is no format version 0");
    input_consume(input, SIGNATURE_SIZE);
    return true;
}

static bool is_lower_case(char letter)
{
    return letter >= 'a' && letter <= 'z';
}

static bool is_letter(char letter)
{
    return is_lower_case(letter) || (letter >= 'A' && letter <= 'Z');
}

static bool parse_header(const uint8_t *header, struct chunk *chunk, struct error *error)
{
    if (load_le32(header + HEADER_CHECKSUM) != checksum(header, HEADER_CHECKSUM))
        return FAIL(error, "damaged: the chunk's header fails its checksum");
    *chunk = (struct chunk){.number = load_le64(header + HEADER_NUMBER),
                            .size = load_le32(header + HEADER_SIZE)};
    memcpy(chunk->type, header, CHUNK_TYPE_SIZE);
    for (int i = 0; i < CHUNK_TYPE_SIZE; i++)
        if (!is_letter(chunk->type[i]))
            return FAIL(error, "damaged: the chunk's type is not four letters");
    if (chunk->size > CHUNK_MAX_PAYLOAD)
        return FAIL(error, "damaged: the chunk claims %zu bytes; the limit is %zu", chunk->size,
                    CHUNK_MAX_PAYLOAD);
    return true;
}

bool chunk_read(struct input *input, uint64_t number, struct chunk *chunk, struct error *error)
{
    const uint8_t *bytes;
    if (!peek_whole(input, CHUNK_HEADER_SIZE, &bytes, error) || !parse_header(bytes, chunk, error))
        return false;
    if (chunk->number != number)
        return FAIL(error,
                    "damaged: found chunk %" PRIu64
                    " here, so chunks are missing, repeated or out of order",
                    chunk->number);
    if (!peek_whole(input, CHUNK_HEADER_SIZE + chunk->size, &bytes, error))
        return false;
    chunk->payload = bytes + CHUNK_HEADER_SIZE;
    if (load_le32(bytes + HEADER_PAYLOAD_CHECKSUM) != checksum(chunk->payload, chunk->size))
        return FAIL(error, "damaged: the chunk's %zu bytes fail their checksum", chunk->size);
    input_consume(input, CHUNK_HEADER_SIZE + chunk->size);
    return true;
}

bool chunk_check_last(struct input *input, struct error *error)
{
    struct window rest;
    if (!peek(input, 1, &rest, error))
        return false;
    if (rest.size > 0)
        return FAIL(error, "damaged: more data follows the end mark, from byte %" PRIu64,
                    input_offset(input));
    return true;
}

bool chunk_is(const struct chunk *chunk, const char *type)
{
    return strcmp(chunk->type, type) == 0;
}

bool chunk_is_optional(const struct chunk *chunk)
{
    return is_lower_case(chunk->type[0]);
}
