/* The last step of `sweep`, and all of `report`. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "sweep/study.h"

/* results.csv and results.json. */
bool write_results(const char *folder, const struct study *study, struct error *error);

/* report.html and figures/. */
bool write_report(const char *folder, const struct study *study, struct error *error);

#endif
