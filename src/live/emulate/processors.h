/* The events that `--counters auto` stands for. */
#ifndef LIVE_EMULATE_PROCESSORS_H
#define LIVE_EMULATE_PROCESSORS_H

#include "base/units.h"

/* As perf names it: "GenuineIntel-6-3F", with the family in decimal. Any 64-bit Arm is "arm64". */
struct formatted processor_name(void);

/* ROLE=EVENT,..., or NULL for a processor that is not in the table. */
const char *processor_events(const char *name);

#endif
