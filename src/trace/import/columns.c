#include "trace/import/columns.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/alloc.h"
#include "base/hash.h"
#include "base/spec.h"
#include "base/units.h"
#include "trace/import/table.h"

/* Each process's addresses move to a space of their own, and keep this many low bits. */
#define SPACE_BITS 48
#define MAX_SPACES (1U << (64 - SPACE_BITS))
#define MAX_PROCESS_NAME 255

/* A trace of so many lines seldom stays within so few bytes. */
#define MANY_LINES 100
#define FEW_BYTES 65536

#define UNIT_PAGE 0
#define MAX_MARKS 64

struct space {
    UT_hash_handle hh;
    uint64_t start;
    char key[]; /* the address's high bits, then the process's name */
};

struct layout {
    uint64_t address, operation, size, gap, process; /* positions from 1, or 0 */
    enum base_option base;
    uint64_t unit;      /* bytes, or UNIT_PAGE */
    uint64_t size_unit; /* bytes, or 0 for the same as `unit` */
    char marks[MAX_MARKS];
    bool has_marked;
    uint64_t lines, highest; /* so far */
    struct table table;
    struct space *spaces;
};

static bool parse_bytes(const char *text, void *member, struct error *error)
{
    uint64_t *unit = member;
    *unit = 1;
    return strcasecmp(text, "bytes") == 0 || strcasecmp(text, "byte") == 0 ||
           (parse_size(text, unit, error) && *unit > 0 && *unit <= RECORD_MAX_SIZE) ||
           FAIL_USAGE(error, "expected bytes, or a size from 1B to 1MB, not '%s'", text);
}

static bool parse_unit(const char *text, void *member, struct error *error)
{
    *(uint64_t *)member = UNIT_PAGE;
    return strcasecmp(text, "page") == 0 || strcasecmp(text, "pages") == 0 ||
           parse_bytes(text, member, error) ||
           FAIL_USAGE(error, "expected bytes, page, or a size from 1B to 1MB, not '%s'", text);
}

static bool parse_marks(const char *text, void *member, struct error *error)
{
    if (!*text || strlen(text) >= MAX_MARKS)
        return FAIL_USAGE(error,
                          "expected a word such as W, or words such as put+delete, "
                          "of fewer than %d bytes in all",
                          MAX_MARKS);
    memcpy(member, text, strlen(text) + 1);
    return true;
}

#define POSITION(key, member)                                                                  \
    .name = (key), .type = SETTING_COUNT, .offset = offsetof(struct layout, member), .min = 1, \
    .max = ROW_MAX_CELLS
#define CUSTOM(key, member, parser, value)                                            \
    .name = (key), .type = SETTING_CUSTOM, .offset = offsetof(struct layout, member), \
    .parse = (parser), .value_name = (value)

static const struct setting layout_settings[] = {
    {POSITION("address", address)},
    {POSITION("operation", operation)},
    {POSITION("op", operation)},
    {POSITION("size", size)},
    {POSITION("gap", gap)},
    {POSITION("process", process)},
    {.name = "base",
     .type = SETTING_CHOICE,
     .offset = offsetof(struct layout, base),
     .choices = BASE_CHOICES},
    {CUSTOM("unit", unit, parse_unit, "bytes|page|SIZE")},
    {CUSTOM("size_unit", size_unit, parse_bytes, "bytes|SIZE")},
    {CUSTOM("write", marks, parse_marks, "WORD")},
    {0},
};

static bool parse_layout(const char *spec, struct layout *layout, struct error *error)
{
    *layout = (struct layout){.unit = 1};
    if (!spec_apply(spec, layout_settings, layout, error))
        return false;
    if (!layout->address)
        return FAIL_USAGE(error, "columns: give the address's position, as in columns:address=2");
    if (*layout->marks && !layout->operation)
        return FAIL_USAGE(error, "columns: write needs the position of the operation");
    if (layout->size_unit && (!layout->size || layout->unit == UNIT_PAGE))
        return FAIL_USAGE(error, "columns: size_unit needs a size, and a unit other than page");
    const uint64_t places[] = {layout->address, layout->operation, layout->size, layout->gap,
                               layout->process};
    for (size_t i = 0; i < COUNT_OF(places); i++)
        for (size_t j = 0; j < i; j++)
            if (places[i] && places[i] == places[j])
                return FAIL_USAGE(error, "columns: column %u is given twice", (unsigned)places[i]);
    return true;
}

bool columns_check(const char *spec, struct error *error)
{
    struct layout layout;
    return parse_layout(spec, &layout, error);
}

bool columns_start(struct reading *reading, const char *spec, struct text start,
                   struct error *error)
{
    struct layout *layout = reading->layout = allocate(1, sizeof *layout, error);
    if (!layout || !parse_layout(spec, layout, error))
        return false;
    layout->table = table_of(start);
    if (layout->base == BASE_AUTO)
        layout->base = table_is_hex(&layout->table, start, layout->address - 1) ? BASE_16 : BASE_10;
    reading->base = layout->base == BASE_16 ? 16 : 10;
    reading->has_no_comments = layout->table.is_hash_led;
    reading->numbers_pages = layout->unit == UNIT_PAGE;
    reading->has_instructions = layout->gap > 0;
    return true;
}

static bool is_marked(const char *marks, struct text word)
{
    for (size_t length; *marks; marks += length + (marks[length] == '+')) {
        length = strcspn(marks, "+");
        if (length == text_length(word) && strncasecmp(marks, word.start, length) == 0)
            return true;
    }
    return false;
}

static bool parse_kind(struct layout *layout, struct cell cell, enum record_kind *kind,
                       bool *modifies)
{
    if (is_marked(layout->marks, cell_whole(cell).text)) {
        layout->has_marked = true;
        *kind = RECORD_WRITE;
        return true;
    }
    *modifies = cell_modifies(cell);
    return cell_operation(cell, common_operations, kind) || *layout->marks;
}

/* Returns the problem, or NULL. `last` is the offset of the reference's last byte. */
static const char *move_to_space(struct layout *layout, struct text process, uint64_t *address,
                                 uint64_t last)
{
    const uint16_t high = (uint16_t)(*address >> SPACE_BITS);
    const uint64_t low = *address & ((UINT64_C(1) << SPACE_BITS) - 1);
    if ((low + last) >> SPACE_BITS)
        return "the reference of a process crosses a multiple of 2^48 bytes";
    if (text_length(process) > MAX_PROCESS_NAME)
        return "the process's name is longer than the limit of 255 bytes";
    char key[sizeof high + MAX_PROCESS_NAME];
    const size_t length = sizeof high + text_length(process);
    memcpy(key, &high, sizeof high);
    memcpy(key + sizeof high, process.start, text_length(process));

    struct space *space;
    HASH_FIND(hh, layout->spaces, key, (unsigned)length, space);
    if (!space) {
        const uint64_t count = HASH_COUNT(layout->spaces);
        if (count == MAX_SPACES)
            return "there are more processes than the limit of 65536";
        space = calloc(1, sizeof *space + length);
        if (!space)
            return "out of memory";
        space->start = count << SPACE_BITS;
        memcpy(space->key, key, length);
        HASH_ADD_KEYPTR(hh, layout->spaces, space->key, (unsigned)length, space);
        if (!space->hh.tbl) {
            free(space);
            return "out of memory";
        }
    }
    *address = space->start | low;
    return NULL;
}

static bool has_cells(const struct layout *layout, const struct row *row)
{
    const uint64_t places[] = {layout->address, layout->operation, layout->size, layout->gap,
                               layout->process};
    for (size_t i = 0; i < COUNT_OF(places); i++)
        if (places[i] > row->count || (places[i] && !text_length(row->cells[places[i] - 1].text)))
            return false;
    return true;
}

/* Turns the address into bytes, and returns the bytes that `count` covers. */
static uint64_t scale(const struct reading *reading, uint64_t *address, uint32_t count,
                      struct parsed *parsed)
{
    const struct layout *layout = reading->layout;
    const uint64_t unit = reading->numbers_pages ? reading->page : layout->unit;
    const uint64_t bytes = count * (layout->size_unit ? layout->size_unit : unit);
    if (parsed->problem)
        return 1;
    if (__builtin_mul_overflow(*address, unit, address) || *address > UINT64_MAX - (bytes - 1))
        parsed->problem = "the address overflows 64 bits";
    else if (bytes > RECORD_MAX_SIZE && !reading->numbers_pages)
        parsed->problem = SIZE_OUT_OF_RANGE;
    return bytes;
}

static bool parse_line(struct reading *reading, struct text line, const struct row *loose,
                       struct parsed *parsed)
{
    struct layout *layout = reading->layout;
    struct row row;
    (void)loose;
    table_split(&layout->table, line, &row);
    const struct cell *cells = row.cells;
    if (!has_cells(layout, &row))
        return false;

    const struct cell number = cells[layout->address - 1];
    enum record_kind kind = RECORD_READ;
    bool modifies = false;
    uint64_t address;
    uint64_t gap = 0;
    uint32_t count = 1;
    if (!cell_address(reading->base == 10 ? cell_whole(number) : number, reading->base, &address,
                      parsed) ||
        (layout->size && !cell_size(cells[layout->size - 1], 10, &count, parsed)) ||
        (layout->gap && !cell_gap(cell_whole(cells[layout->gap - 1]), &gap, parsed)) ||
        (layout->operation && !parse_kind(layout, cells[layout->operation - 1], &kind, &modifies)))
        return false;

    layout->lines++;
    if (layout->highest < address)
        layout->highest = address;
    const uint64_t bytes = scale(reading, &address, count, parsed);
    if (layout->process && !parsed->problem)
        parsed->problem =
            move_to_space(layout, cell_whole(cells[layout->process - 1]).text, &address, bytes - 1);
    const enum record_kind kinds[] = {kind, RECORD_WRITE};
    for (size_t i = 0; i < 1U + modifies; i++)
        parsed_add(parsed, reading->numbers_pages ? page_reference(kinds[i], address, reading->page)
                                                  : reference(kinds[i], address, (uint32_t)bytes));
    parsed->records[0].gap = gap;
    parsed->further_pages = reading->numbers_pages ? count - 1 : 0;
    return true;
}

const char *columns_doubt(const struct layout *layout)
{
    if (!layout)
        return NULL;
    if (*layout->marks && !layout->has_marked)
        return "no operation has the mark that write= gives";
    if (layout->unit == 1 && layout->lines >= MANY_LINES && layout->highest < FEW_BYTES)
        return "every address is below 64 KB; if they are page numbers, give unit=page";
    return NULL;
}

void columns_free(struct layout *layout)
{
    if (layout)
        HASH_FREE_ALL(layout->spaces);
    free(layout);
}

const struct importer columns_importer = {
    .name = "columns",
    .expected = "the columns that --format gives, with an address in its base, and an operation "
                "such as R or W unless it has write=WORD",
    .operations = common_operations,
    .parse_line = parse_line,
};
