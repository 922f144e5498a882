/* The last step of `sweep`, and all of `report`. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "sweep/study.h"

/* Writes results.csv, results.json, report.html and figures/. */
bool write_study(const char *folder, const struct study *study, struct error *error);

#endif
