/*
 * What a recording holds beside its references: changes to the address space, the accesses that set
 * a page's bits without reaching memory, and landmarks. The Valgrind tool includes this, so it
 * needs no libc.
 *
 * An event travels among the references as a record of the kind RECORD_EVENT, with its type in
 * `flags`, and with no gap or thread. A reader delivers events only to a caller that asks for them.
 */
#ifndef TRACE_EVENT_H
#define TRACE_EVENT_H

#include "trace/record.h"

enum { RECORD_EVENT = RECORD_KINDS };

/* The values are stored in native traces. */
enum event_type {
    /* An access that hit in a cache. It has an address and a size, as a reference has. */
    EVENT_FETCH,
    EVENT_LOAD,
    EVENT_STORE,

    /* These are of a range, and `size` is its length in pages. */
    EVENT_FREE,          /* the data is gone; what is mapped there stays of the same kind */
    EVENT_MAP_ANONYMOUS, /* this and the next three free the range, and give its new kind */
    EVENT_MAP_FILE,      /* a store makes an anonymous copy */
    EVENT_MAP_SHARED,    /* a store goes to the file */
    EVENT_MAP_INHERITED, /* anonymous, and in use since before the trace began */
    EVENT_MOVE_FROM,     /* the pages of this range go to that of the next event, */
    EVENT_MOVE_TO,       /* which is this one */

    /* Landmarks, which a run without Valgrind passes too. `address` is the instructions so far. */
    EVENT_CLOCK,  /* the running thread reads a clock */
    EVENT_WRITE,  /* it calls write() */
    EVENT_SWITCH, /* another thread starts to run, and `size` is its number plus 1 */
    EVENT_FORK,   /* a child was made, and here `address` is its pid */
    EVENT_TYPES
};

enum {
    EVENT_PAGE_BITS = 12,
    EVENT_SUBPAGE_BITS = 9, /* EVENT_STORE reports the first store to each part of this size */
};

#define EVENT_PAGE (UINT64_C(1) << EVENT_PAGE_BITS)

static inline bool record_is_event(const struct record *record)
{
    return record->kind == RECORD_EVENT;
}

/* Whether a reference or an event shows that the program wrote to these bytes. */
static inline bool record_is_store(const struct record *record)
{
    if (record_is_event(record))
        return record->flags == EVENT_STORE;
    return record_is_write(record) || (record->flags & RECORD_FOR_STORE);
}

static inline bool event_is_range(unsigned type)
{
    return type >= EVENT_FREE && type <= EVENT_MOVE_TO;
}

/* A reference, or an event that stands for one. */
static inline bool record_is_access(const struct record *record)
{
    return !record_is_event(record) || record->flags < EVENT_FREE;
}

static inline struct record make_event(enum event_type type, uint64_t address, uint32_t size)
{
    return (struct record){
        .address = address, .size = size, .kind = RECORD_EVENT, .flags = (uint8_t)type};
}

#endif
