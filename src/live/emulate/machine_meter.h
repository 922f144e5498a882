/* One event, counted over the whole machine. */
#ifndef LIVE_EMULATE_MACHINE_METER_H
#define LIVE_EMULATE_MACHINE_METER_H

#include "base/error.h"

#define EVENT_SOURCES "/sys/bus/event_source/devices"

/* Zeroed, it is closed, and reads 0. */
struct machine_meter {
    int *meters;
    size_t count;
    size_t capacity;
};

/*
 * Opens EVENT on every processor, or UNIT/EVENT on the folders UNIT and UNIT_0, UNIT_1... of
 * `sources`, and tries it as meter_try() does. Close it after a failure too.
 */
bool machine_meter_open(struct machine_meter *machine, const char *name, const char *sources,
                        struct error *error);

double machine_meter_read(const struct machine_meter *machine);

void machine_meter_close(struct machine_meter *machine);

#endif
