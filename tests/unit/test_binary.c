#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>

#include "base/bytes.h"
#include "trace/reader.h"

/* Reads a whole file, `batch` records at a time, and closes it. */
static size_t read_all(FILE *file, const struct trace_options *options, size_t batch,
                       struct record *records)
{
    struct error error;
    assert_int_equal(fseek(file, 0, SEEK_SET), 0);
    struct trace_reader *reader = trace_open_descriptor(fileno(file), "trace", options, &error);
    assert_non_null(reader);
    size_t total = 0, count;
    do {
        assert_true(trace_read(reader, records + total, batch, &count, &error));
        assert_true(count <= batch);
        total += count;
    } while (count > 0);
    trace_close(reader);
    fclose(file);
    return total;
}

static void champsim_gives_the_fetch_then_loads_then_stores(void **state)
{
    (void)state;
    static const uint64_t words[] = {100, 0, 21, 22, 11, 12, 13, 14, 104, 1, 0, 23, 0, 15, 0, 0};
    static const uint64_t addresses[] = {100, 11, 12, 13, 14, 21, 22, 104, 15, 23};
    static const char kinds[] = "frrrrwwfrw";
    for (size_t batch = 1; batch <= 16; batch++) {
        FILE *file = tmpfile();
        for (size_t i = 0; i < COUNT_OF(words); i++) {
            uint8_t bytes[8];
            store_le64(bytes, words[i]);
            fwrite(bytes, 1, sizeof bytes, file);
        }
        struct record records[32];
        assert_int_equal(
            read_all(file, &(struct trace_options){.format = "champsim"}, batch, records),
            COUNT_OF(addresses));
        for (size_t i = 0; i < COUNT_OF(addresses); i++) {
            assert_int_equal(records[i].address, addresses[i]);
            assert_int_equal("frw"[records[i].kind], kinds[i]);
            assert_int_equal(records[i].gap, kinds[i] == 'f');
            assert_int_equal(records[i].flags, kinds[i] == 'f' ? RECORD_STATIC : 0);
        }
    }
}

static void oracle_pages_are_the_same_only_when_ids_are(void **state)
{
    (void)state;
    static const uint64_t pages[] = {0, 512, 1 << 21};
    for (size_t p = 0; p < COUNT_OF(pages); p++) {
        const uint64_t page = pages[p] ? pages[p] : 4096, top = UINT64_MAX / page;
        const uint64_t edge = top - (1 << 26);
        const uint64_t ids[] = {5,    UINT64_MAX, 0,          top + 6, top,  top + 1, edge + 1,
                                edge, edge - 1,   UINT64_MAX, top + 6, edge, 5};
        FILE *file = tmpfile();
        for (size_t i = 0; i < COUNT_OF(ids); i++) {
            uint8_t bytes[24] = {0};
            store_le64(bytes + 4, ids[i]);
            fwrite(bytes, 1, sizeof bytes, file);
        }
        struct record records[32];
        const struct trace_options options = {.format = "oracle-general", .page = pages[p]};
        assert_int_equal(read_all(file, &options, 4, records), COUNT_OF(ids));
        assert_int_equal(records[0].address, 5 * page);
        for (size_t i = 0; i < COUNT_OF(ids); i++)
            for (size_t j = 0; j < i; j++)
                assert_int_equal(records[i].address / page == records[j].address / page,
                                 ids[i] == ids[j]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(champsim_gives_the_fetch_then_loads_then_stores),
        cmocka_unit_test(oracle_pages_are_the_same_only_when_ids_are),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
