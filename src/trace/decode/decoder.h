/* Turns one stream of bytes into another: a decompressor, or a change of character encoding. */
#ifndef TRACE_DECODE_DECODER_H
#define TRACE_DECODE_DECODER_H

#include "trace/input.h"

/* How many bytes `detect` is shown, unless the input is shorter. */
#define DECODER_DETECT_SIZE 64

struct transfer {
    struct window in;
    uint8_t *out;
    size_t room; /* at `out` */
};

struct decoder {
    const char *noun; /* "the gzip archive", for messages */
    bool (*detect)(struct window start);
    void *(*open)(struct error *error);
    /*
     * Decodes what it can and advances `transfer`, even when it fails. It moves nothing only when
     * it needs more input. The error says just what is wrong with the data.
     */
    bool (*step)(void *state, struct transfer *transfer, struct error *error);
    /* Whether the stream may end here. NULL if it always may. */
    bool (*is_whole)(const void *state);
    void (*close)(void *state);
};

static inline void transfer_advance(struct transfer *transfer, size_t taken, size_t made)
{
    transfer->in.bytes += taken;
    transfer->in.size -= taken;
    transfer->out += made;
    transfer->room -= made;
}

extern const struct decoder gzip_decoder;
extern const struct decoder utf16le_decoder, utf16be_decoder;

#endif
