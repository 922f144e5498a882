#include "base/quote.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

struct buffer {
    char *text;
    size_t size;
    size_t length; /* had everything fitted */
};

static void append(struct buffer *buffer, const char *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++, buffer->length++) {
        if (buffer->length < buffer->size)
            buffer->text[buffer->length] = bytes[i];
    }
}

static bool needs_quotes(const char *word, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (!isalnum((unsigned char)word[i]) && !strchr("%+,-./:=@_", word[i]))
            return true;
    }
    return length == 0;
}

static void append_word(struct buffer *buffer, const char *word, size_t length)
{
    if (!needs_quotes(word, length)) {
        append(buffer, word, length);
        return;
    }
    append(buffer, "'", 1);
    for (size_t i = 0; i < length; i++) {
        if (word[i] == '\'')
            append(buffer, "'\\''", 4);
        else
            append(buffer, &word[i], 1);
    }
    append(buffer, "'", 1);
}

void quote_words(const char *words, size_t length, char *text, size_t size)
{
    struct buffer buffer = {.text = text, .size = size};
    for (size_t start = 0; start < length;) {
        const size_t word_length = strnlen(words + start, length - start);
        if (start > 0)
            append(&buffer, " ", 1);
        append_word(&buffer, words + start, word_length);
        start += word_length + 1;
    }
    if (buffer.length < size) {
        text[buffer.length] = '\0';
        return;
    }
    size_t end = size - sizeof "...";
    while (end > 0 && ((unsigned char)text[end] & 0xc0) == 0x80) /* inside a UTF-8 character */
        end--;
    memcpy(text + end, "...", sizeof "...");
}
