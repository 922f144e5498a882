/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "epoch.h"

#include "core.h"

/*
 * An epoch ends when as many idle pages have come back as Linux reclaims in one batch. A page is
 * idle after 8 epochs, so at least 256 other pages (1 MB) have been used since it was.
 */
enum { RETURNS_AN_EPOCH = 32, IDLE_EPOCHS = 8 };

/*
 * An event takes as much room as a record, and a program that updates a large table at random could
 * make more events than records. So records earn credit and events spend it. Without credit, a
 * store to a page that has been written before is left to its write-back.
 */
enum { RECORDS_AN_EVENT = 4, MOST_CREDIT = RECORDS_AN_EVENT * 16384 };

int64_t epoch_credit = MOST_CREDIT;
uint32_t *epoch_table;
uint32_t epoch_now = (IDLE_EPOCHS + 1) * EPOCH_STEP; /* so that a zero entry is idle */

static uint32_t returns;
static uint32_t trusted_since; /* the first epoch whose EPOCH_WRITTEN still holds */

void epoch_start(void)
{
    /* It takes memory only where it is touched. */
    const SysRes table = VG_(am_mmap_anon_float_valgrind)(EPOCH_TABLE_PAGES * sizeof *epoch_table);
    if (sr_isError(table)) {
        /* Valgrind's out_of_memory_NORETURN has different parameters in 3.19 and 3.24. */
        VG_(fmsg)("pcmtrace has no memory for its table of pages\n");
        VG_(exit)(1);
    }
    epoch_table = (uint32_t *)sr_Res(table); /* NOLINT(performance-no-int-to-ptr) */
}

enum epoch_verdict epoch_note(uint64_t address, bool is_store, bool has_fill)
{
    uint32_t *entry = epoch_entry(address);
    const uint32_t age = epoch_now - (*entry & -EPOCH_STEP);
    const uint32_t was_written = age <= epoch_now - trusted_since ? *entry & EPOCH_WRITTEN : 0;
    *entry = (age == 0 ? *entry : epoch_now | was_written) |
             (is_store ? EPOCH_WRITTEN | epoch_subpage_bit(address) : 0);
    returns += age > IDLE_EPOCHS * EPOCH_STEP;

    const bool shows_store = is_store && (epoch_credit > 0 || !was_written);
    if (has_fill || (age == 0 && !shows_store))
        return EPOCH_SHOW_NOTHING;
    epoch_credit = VG_MAX(VG_MIN(epoch_credit, MOST_CREDIT) - RECORDS_AN_EVENT, -MOST_CREDIT);
    return shows_store ? EPOCH_SHOW_STORE : EPOCH_SHOW_USE;
}

bool epoch_is_full(void)
{
    return returns >= RETURNS_AN_EPOCH;
}

void epoch_advance(void)
{
    epoch_now += EPOCH_STEP;
    returns = 0;
}

void epoch_forget_stores(void)
{
    trusted_since = epoch_now;
}
