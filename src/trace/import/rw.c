/* An address and R or W, in either order: course traces, and Ramulator's memory traces. */
#include "trace/import/plain.h"

static const struct operation operations[] = {
    {"r", RECORD_READ},      {"w", RECORD_WRITE},     {"read", RECORD_READ},
    {"write", RECORD_WRITE}, {"ld", RECORD_READ},     {"st", RECORD_WRITE},
    {"load", RECORD_READ},   {"store", RECORD_WRITE}, {0},
};

static bool parse(const struct row *row, unsigned base, struct parsed *parsed)
{
    const struct cell *cells = row->cells;
    enum record_kind kind;
    uint64_t address;
    uint32_t size = 1;
    /* Only a header can say that a third column is a size: in other formats it is a time. */
    bool has_size = row->named && row->count == 3;
    if (has_size ? !cell_size(cells[2], 10, &size, parsed) : row->count != 2)
        return false;

    bool address_first = cell_operation(cells[1], operations, &kind);
    if (!address_first && (row->named || !cell_operation(cells[0], operations, &kind)))
        return false;
    return cell_address(cells[address_first ? 0 : 1], base, &address, parsed) &&
           parsed_add(parsed, reference(kind, address, size));
}

static inline bool parse_plain(const char **at, struct record *record)
{
    uint64_t address = 0;
    uint8_t kind = 0;
    bool ok = plain_operation(at, &kind) ? plain_separator(at) && plain_address(at, &address)
                                         : plain_address(at, &address) && plain_separator(at) &&
                                               plain_operation(at, &kind);
    *record = (struct record){.address = address, .size = 1, .kind = kind};
    return ok && plain_end(at);
}

static size_t read_plain(struct text *lines, struct record *records, size_t capacity)
{
    return plain_read(lines, records, capacity, parse_plain);
}

const struct importer rw_importer = {
    .name = "rw",
    .expected = "an address and R or W",
    .sample = "0041f7a0 R",
    .operations = operations,
    .parse = parse,
    .read_plain = read_plain,
    .columns = {COLUMN_ADDRESS, COLUMN_OPERATION, COLUMN_SIZE},
    .required_columns = 2,
    .either_base = true,
};
