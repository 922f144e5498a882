#include "report/page.h"

bool page_write(const char *folder, const struct study *study, struct error *notice,
                struct error *error)
{
    (void)folder, (void)study, (void)error;
    error_set(notice, ERROR_NONE, "this build writes no report.html");
    return true;
}
