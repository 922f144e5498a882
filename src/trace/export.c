#include "trace/export.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "base/alloc.h"

const struct setting export_settings[] = {
    {.name = "output",
     .type = SETTING_TEXT,
     .offset = offsetof(struct export_options, path),
     .letter = 'o',
     .value_name = "FILE",
     .help = "the trace to write; - is standard output"},
    {.name = "to",
     .type = SETTING_CHOICE,
     .offset = offsetof(struct export_options, format),
     .initial = "native",
     .choices = "native|ewha",
     .help = "its format; ewha is text, and has no instruction counts"},
    {0},
};

static bool names_archive(const char *path)
{
    static const char *const endings[] = {".gz", ".xz", ".bz2", ".zst"};
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; ending && i < COUNT_OF(endings); i++)
        if (strcmp(ending, endings[i]) == 0)
            return true;
    return false;
}

bool export_open(struct export *export, const struct export_options *options,
                 const struct trace_header *header, struct error *error)
{
    *export = (struct export){0};
    if (options->format == EXPORT_EWHA && names_archive(options->path))
        return FAIL_USAGE(error, "%s would be plain text; give -o - and pipe it to a compressor",
                          options->path);
    if (!output_open(&export->output, options->path, error))
        return false;
    if (options->format == EXPORT_EWHA)
        return true;
    if (isatty(fileno(export->output.stream)))
        return FAIL_USAGE(error,
                          "a native trace is not for a terminal; name a file, or give --to ewha");
    export->native = native_writer_open(export->output.stream, export->output.path, header, error);
    return export->native != NULL;
}

bool export_write(struct export *export, const struct record *records, size_t count,
                  struct error *error)
{
    static const char *const operations[RECORD_KINDS] = {"readi", "readd", "write", "write"};
    if (export->native)
        return native_write(export->native, records, count, error);
    for (const struct record *record = records; record < records + count; record++)
        if (fprintf(export->output.stream, "%s 0x%08" PRIX64 " %" PRIu32 "\n",
                    operations[record->kind], record->address, record->size) < 0)
            return FAIL_ERRNO(error, "cannot write %s", export->output.path);
    return true;
}

bool export_commit(struct export *export, const struct trace_trailer *trailer, struct error *error)
{
    return (!export->native || native_writer_finish(export->native, trailer, error)) &&
           output_commit(&export->output, error);
}

void export_close(struct export *export)
{
    if (export->native)
        native_writer_free(export->native);
    output_discard(&export->output);
}
