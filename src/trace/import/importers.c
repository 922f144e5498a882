#include "trace/import/importer.h"

extern const struct importer ewha_importer, rw_importer;

const struct importer *const importers[] = {
    &ewha_importer,
    &rw_importer,
    NULL,
};
