/* Prints a trace for the tests: `KIND ADDRESS FLAGS THREAD GAP` a record, then `end` and totals. */
#include <inttypes.h>
#include <stdio.h>

#include "trace/reader.h"

static void print_record(const struct record *record)
{
    static const char *const kinds[RECORD_KINDS] = {"fetch", "read", "write", "back"};
    printf("%s %" PRIx64 " %c%c%c %u %" PRIu64 "\n", kinds[record->kind], record->address,
           record->flags & RECORD_FOR_STORE ? 'w' : '-',
           record->flags & RECORD_EVICTS_DIRTY ? 'e' : '-',
           record->flags & RECORD_STATIC ? 's' : '-', record->thread, record->gap);
}

static bool print_trace(struct trace_reader *reader, struct error *error)
{
    struct record records[256];
    uint64_t instructions = 0;
    size_t count;
    do {
        if (!trace_read(reader, records, COUNT_OF(records), &count, error))
            return false;
        for (size_t i = 0; i < count; i++) {
            print_record(&records[i]);
            instructions += records[i].gap;
        }
    } while (count > 0);

    const struct trace_facts *facts = trace_facts(reader);
    printf("end instructions=%" PRIu64 " loads=%" PRIu64 " stores=%" PRIu64 "\n",
           instructions + facts->trailer.last_gap, facts->trailer.loads, facts->trailer.stores);
    return true;
}

int main(int argc, char **argv)
{
    struct error error;
    struct trace_reader *reader =
        trace_open(argc > 1 ? argv[1] : "-", &(struct trace_options){0}, &error);
    const bool ok = reader && print_trace(reader, &error);
    if (reader)
        trace_close(reader);
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    return ok ? 0 : 1;
}
