/* A trace reads the same however it is delivered, asked for or spelled. */
#include <ctype.h>
#include <stdlib.h>

#include "fuzz.h"

static bool is_plain_text(struct window data)
{
    for (size_t i = 0; i < data.size; i++)
        if (!isprint(data.bytes[i]) && data.bytes[i] != '\t' && data.bytes[i] != '\n')
            return false;
    return true;
}

/* A blank at the end of each line also turns off an importer's fast path. */
static void check_respelled(struct window data, const char *format, const struct outcome *clean)
{
    uint8_t *bytes = malloc(3 * data.size);
    size_t size = 0;
    REQUIRE(bytes);
    for (size_t i = 0; i < data.size; i++) {
        if (data.bytes[i] == '\n') {
            bytes[size++] = ' ';
            bytes[size++] = '\r';
        }
        bytes[size++] = data.bytes[i];
    }
    struct outcome respelled =
        read_trace((struct window){bytes, size}, (struct reading_plan){.options.format = format});
    require_same(clean, &respelled);
    free(bytes);
}

void fuzz_format(struct window data, const char *format)
{
    struct outcome strict = read_trace(data, (struct reading_plan){.options.format = format});
    if (strict.abandoned)
        return;

    /* --partial gives just what came before a failure. */
    struct reading_plan plan = {
        .options = {.format = format, .partial = true}, .batch = 1 + data.size % 8, .piped = true};
    struct outcome partial = read_trace(data, plan);
    if (strict.records > 0) {
        REQUIRE(partial.ok && partial.facts.partial == !strict.ok);
        REQUIRE(partial.records == strict.records && partial.digest == strict.digest);
    }

    struct outcome lenient = read_trace(
        data, (struct reading_plan){.options = {.format = format, .skip_bad_lines = true}});
    REQUIRE(lenient.records >= strict.records);
    if (!strict.ok)
        return;
    require_same(&strict, &lenient);
    if (data.size > 0 && is_plain_text(data))
        check_respelled(data, format, &strict);
}

void fuzz_detect(struct window data)
{
    struct outcome detected = read_trace(data, (struct reading_plan){0});
    struct outcome piped = read_trace(data, (struct reading_plan){.piped = true});
    require_same(&detected, &piped);
    if (!detected.ok)
        return;
    struct outcome named =
        read_trace(data, (struct reading_plan){.options.format = detected.facts.format});
    require_same(&detected, &named);
    if (data.size > 0 && is_plain_text(data))
        check_respelled(data, NULL, &detected);
}
