/* "CYCLE R 0xADDRESS DATA [OLD] THREAD": NVMain's traces. Their NVMV1 line passes as a title. */
#include "trace/import/importer.h"

#define DATA_DIGITS 128

static const struct operation operations[] = {{"r", RECORD_READ}, {"w", RECORD_WRITE}, {0}};

static bool is_data(struct text text)
{
    for (const char *c = text.start; c < text.end; c++)
        if (digit_value(*c) >= 16)
            return false;
    return text_length(text) == DATA_DIGITS;
}

static bool parse(const struct row *row, unsigned base, struct parsed *parsed)
{
    const struct cell *cells = row->cells;
    enum record_kind kind;
    uint64_t cycle;
    uint64_t address;
    uint64_t thread;
    if (row->count < 5 || row->count > 6 || !cell_number(cells[0], 10, &cycle, parsed) ||
        !cell_operation(cells[1], operations, &kind) ||
        !cell_address(cells[2], base, &address, parsed) || !is_data(cells[3].text) ||
        (row->count == 6 && !is_data(cells[4].text)) ||
        text_length(cells[row->count - 1].text) == DATA_DIGITS ||
        !cell_number(cells[row->count - 1], 10, &thread, parsed))
        return false;
    if (thread > UINT16_MAX)
        parsed->problem = "the thread is past the limit of 65535";
    struct record record = reference(kind, address, 1);
    record.thread = (uint16_t)thread;
    return parsed_add(parsed, record);
}

const struct importer nvmain_importer = {
    .name = "nvmain",
    .expected = "a cycle, R or W, a hex address, one or two runs of 128 hex digits, and a thread",
    .sample = "6 R 0x1c0 00 0",
    .operations = operations,
    .parse = parse,
};
