/* Writes records to a file that appears whole or not at all. */
#ifndef TRACE_EXPORT_H
#define TRACE_EXPORT_H

#include "base/output.h"
#include "base/settings.h"
#include "trace/native/writer.h"

enum export_format { EXPORT_NATIVE, EXPORT_EWHA };

struct export_options {
    const char *path;
    enum export_format format;
};

/* Describes struct export_options. */
extern const struct setting export_settings[];

struct export
{
    struct output output;
    struct native_writer *native; /* NULL for text */
};

/* Close it after a failure too. */
bool export_open(struct export *export, const struct export_options *options,
                 const struct trace_header *header, struct error *error);

bool export_write(struct export *export, const struct record *records, size_t count,
                  struct error *error);

bool export_commit(struct export *export, const struct trace_trailer *trailer, struct error *error);

/* Drops the file, unless it has been committed. */
void export_close(struct export *export);

#endif
