/*
 * A data centric buffer, the SDCB or the DDCB: slots of a page each. The page with the lowest
 * threshold leaves first, and among equals the oldest.
 */
#ifndef SYSTEMS_MDIS_CENTRIC_H
#define SYSTEMS_MDIS_CENTRIC_H

#include "systems/mdis/heat.h"

struct centric_slot {
    struct heat heat;
    uint32_t page;
};

struct centric {
    struct centric_slot *slots;
    uint32_t capacity;
    uint32_t *vacant; /* a stack of slots */
    uint32_t vacancies;
    /*
     * A tournament, which finds the victim without a scan. Slot i's rank, its threshold and then
     * its time of arrival, is at capacity + i, and entry n holds the lesser of 2n and 2n + 1.
     */
    uint64_t *ranks;
    uint64_t arrivals;
};

/* Free it after a failure too. */
bool centric_start(struct centric *buffer, uint32_t capacity, struct error *error);
void centric_free(struct centric *buffer);

/* There must be a vacancy. Returns the page's slot. */
uint32_t centric_add(struct centric *buffer, uint32_t page);
void centric_remove(struct centric *buffer, uint32_t slot);
void centric_hit(struct centric *buffer, uint32_t slot, unsigned line);

/* The slot that is next to leave. The buffer must not be empty. */
uint32_t centric_victim(const struct centric *buffer);

#endif
