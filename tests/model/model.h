/*
 * A naive model of the swap system, written from the rules in the manual and not from the
 * simulator. It has no lists, masks or hash tables: every question is answered by a linear search.
 */
#ifndef TESTS_MODEL_H
#define TESTS_MODEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_SUBPAGES = 64 };

/* For a policy with two: S3-FIFO's small and main queues, or ARC's T1 and T2. */
enum queue { NO_QUEUE, FIRST_QUEUE, SECOND_QUEUE };

/* The part of a reference that falls in one page. */
struct touch {
    uint64_t page_number;
    uint64_t first_byte, last_byte; /* within the page */
    bool is_write;
};

struct page {
    uint64_t number;
    uint64_t writes[MAX_SUBPAGES]; /* to PCM */
    enum queue ghost_of; /* the queue that it was evicted from, while that is remembered */
    uint64_t ghost_since_at;

    /* For credit-clock. */
    uint64_t uses;
    bool written_back;
    uint64_t last_eviction; /* counting from 1 */
};

struct frame {
    uint64_t page_number;
    bool referenced;
    bool dirty[MAX_SUBPAGES];
    uint64_t cleared_at;     /* when the hand last cleared `referenced` */
    uint64_t dirty_since_at; /* when it was loaded, or last gained a dirty sub-page */
    uint64_t queued_at;      /* when it was loaded, or its policy last sent it to the back */
    uint64_t touched_at;
    uint64_t hits; /* since it was loaded, less what its policy has taken */
    bool in_second_queue;
    bool cold;
    size_t next_touch; /* 0 until it is looked up */
    uint64_t deadline; /* 0 until credit-clock gives it credit */
};

struct swap {
    size_t (*choose_victim)(struct swap *swap);
    void (*after_load)(struct swap *swap, struct frame *frame); /* or NULL */
    uint64_t page_bytes;
    uint64_t subpage_bytes;
    bool writes_whole_pages;

    struct frame *frames;
    size_t frame_count;
    size_t frames_used;
    struct page *pages; /* all that were ever touched */
    size_t page_count;
    struct touch *touches; /* the whole trace */
    size_t touch_count;
    size_t now; /* the touch being replayed */
    size_t hand;
    uint64_t sieve_hand; /* the `queued_at` of its frame */
    double arc_target;
    uint64_t time; /* advances at every event, so no two are equal */

    uint64_t references;
    uint64_t faults;
    uint64_t cold_faults;
    uint64_t evictions;
    uint64_t dirty_evictions;
    uint64_t subpages_written;
};

_Noreturn void die(const char *problem, const char *subject);

void swap_reference(struct swap *swap, uint64_t address, uint64_t size, bool is_write);
void swap_replay(struct swap *swap);
struct page *find_page(struct swap *swap, uint64_t number);
void swap_print_counts(const struct swap *swap);
uint64_t dirty_count(const struct frame *frame);

void set_policy(struct swap *swap, const char *name);
size_t credit_clock(struct swap *swap);
void credit_clock_after_load(struct swap *swap, struct frame *loaded);

#endif
