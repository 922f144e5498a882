/* What is yet to happen, earliest first. Of two at one time, the first scheduled is the first. */
#ifndef SYSTEMS_FAR_EVENTS_H
#define SYSTEMS_FAR_EVENTS_H

#include <stddef.h>
#include <stdint.h>

enum far_event_kind {
    FAR_READY,         /* a core can take a turn */
    FAR_ISSUE,         /* it issues one read of its batch */
    FAR_FETCH_ASKED,   /* the device's request for a core's descriptors comes to the link */
    FAR_FETCH_ARRIVED, /* and has crossed it */
    FAR_ANSWERED,      /* the lines for one burst of descriptors come to the link */
};

struct far_event {
    double time;
    uint64_t order;
    enum far_event_kind kind;
    uint16_t core;
    uint16_t lines;    /* this and the next are for FAR_ANSWERED */
    double burst_wait; /* how long the descriptors were left behind by a full burst */
};

/* A binary heap. Its owner makes `items` large enough. */
struct far_events {
    struct far_event *items;
    size_t count;
    uint64_t scheduled;
};

void far_events_add(struct far_events *events, struct far_event event);

/* There must be one. */
struct far_event far_events_take(struct far_events *events);

#endif
