#include "feed/address_space.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "feed/mappings.h"
#include "feed/shortcuts.h"

/* What a page of addresses holds. It moves with mremap, and its ids serve again after a free. */
struct contents {
    uint32_t anonymous, file; /* the ids of its two pages, plus 1; 0 before the first use */
    bool has_anonymous;       /* it has been written, and not freed since */
    bool has_file;            /* the file's page has been touched, and not freed since */
    bool is_code;
};

/* One page of addresses. */
struct place {
    uint64_t number;
    struct contents contents;
    uint8_t mapping; /* an EVENT_MAP type, or 0 until it is looked up */
    bool in_footprint;
};

struct address_space {
    struct geometry geometry;
    bool pages_files;
    bool has_events;
    struct page_ids place_of; /* each page number */
    struct place *places;
    size_t place_capacity;
    struct shortcuts shortcuts;
    struct mappings mappings;
    struct record move_from; /* waits for its EVENT_MOVE_TO */
    uint32_t footprint;
    uint32_t ids;

    uint64_t *found; /* the numbers of the places in an event's range */
    size_t found_count;
    size_t found_capacity;

    /* Of the call in progress. */
    struct touches *touches;
    struct error *error;
};

struct address_space *address_space_new(const struct geometry *geometry, bool pages_files,
                                        bool has_events, struct error *error)
{
    struct address_space *space = allocate(1, sizeof *space, error);
    if (!space)
        return NULL;
    *space = (struct address_space){
        .geometry = *geometry, .pages_files = pages_files, .has_events = has_events};
    if (page_ids_start(&space->place_of, error))
        return space;
    address_space_free(space);
    return NULL;
}

/* Adds it if it is new, which may move the others. NULL on failure. */
static struct place *place_at(struct address_space *space, uint64_t number)
{
    uint32_t index = page_ids_cached(space->place_of.look_aside, space->place_of.mask, number);
    if (index != NO_PAGE)
        return &space->places[index];
    index = page_ids_get(&space->place_of, number, space->error);
    if (index == NO_PAGE || !reserve(&space->places, &space->place_capacity, (size_t)index + 1,
                                     sizeof *space->places, space->error))
        return NULL;
    space->places[index].number = number;
    return &space->places[index];
}

static bool add_touch(struct address_space *space, const struct place *place, enum touch_kind kind,
                      uint32_t *id_plus_1, uint64_t dirty)
{
    struct touches *touches = space->touches;
    if (!touches_make_room(touches, touches->count + 1, space->error))
        return false;
    if (*id_plus_1 == 0)
        *id_plus_1 = ++space->ids;
    touches->number[touches->count] = place->number;
    touches->page[touches->count] = *id_plus_1 - 1;
    touches->kind[touches->count] = (uint8_t)kind;
    touches->dirty[touches->count++] = dirty;
    return true;
}

static bool is_fetch(const struct record *record)
{
    return record_is_event(record) ? record->flags == EVENT_FETCH : record->kind == RECORD_FETCH;
}

static enum event_type mapping_of(const struct address_space *space, struct place *place,
                                  const struct record *record)
{
    if (!space->has_events && (is_fetch(record) || (record->flags & RECORD_STATIC)))
        place->mapping = EVENT_MAP_FILE;
    else if (!place->mapping)
        place->mapping = (uint8_t)mappings_kind(&space->mappings, place->number);
    return place->mapping;
}

/* The page holds zeros or a file's data so far. */
static bool touch_unwritten(struct address_space *space, struct place *place,
                            const struct record *record)
{
    /* The events show every first store, so this write-back is of data that has been freed. */
    if (record->kind == RECORD_WRITE_BACK && space->has_events)
        return true;

    struct contents *contents = &place->contents;
    const enum event_type mapping = mapping_of(space, place, record);
    if (space->pages_files && (mapping == EVENT_MAP_FILE || mapping == EVENT_MAP_SHARED)) {
        contents->has_file = true;
        contents->is_code |= is_fetch(record);
        if (!add_touch(space, place, contents->is_code ? TOUCH_CODE : TOUCH_FILE, &contents->file,
                       0))
            return false;
    }
    contents->has_anonymous =
        mapping == EVENT_MAP_INHERITED || (record_is_store(record) && mapping != EVENT_MAP_SHARED);
    return !contents->has_anonymous || add_touch(space, place, TOUCH_NEW, &contents->anonymous,
                                                 geometry_all_subpages(&space->geometry));
}

/* After an access to the place. Files that are paged always take the long way. */
static bool leave_shortcut(struct address_space *space, const struct place *place)
{
    const struct contents *contents = &place->contents;
    const bool reads_do_nothing =
        !space->pages_files && place->mapping && place->mapping != EVENT_MAP_INHERITED;
    if (!place->in_footprint || !(contents->has_anonymous || reads_do_nothing))
        return true;
    return shortcuts_set(&space->shortcuts, place->number,
                         contents->has_anonymous ? contents->anonymous - 1 : NO_PAGE,
                         space->place_of.mask + 1, space->error);
}

static bool add_access(struct address_space *space, const struct record *record)
{
    const struct geometry geometry = space->geometry;
    const uint64_t end = space->touches->whole_pages ? record->address | (geometry.page - 1)
                                                     : record->address + (record->size - 1);
    for (uint64_t first = record->address, last;; first = last + 1) {
        last = geometry_last_in_page(&geometry, first, end);
        struct place *place = place_at(space, first >> __builtin_ctzll(geometry.page));
        if (!place)
            return false;
        if (!place->in_footprint && !record_is_event(record)) {
            place->in_footprint = true;
            space->footprint++;
        }
        const enum touch_kind kind =
            record->kind == RECORD_WRITE_BACK ? TOUCH_WRITE_BACK : TOUCH_USE;
        const uint64_t dirty =
            record_is_store(record) ? geometry_subpages_of(&geometry, first, last) : 0;
        if (!(place->contents.has_anonymous
                  ? add_touch(space, place, kind, &place->contents.anonymous, dirty)
                  : touch_unwritten(space, place, record)) ||
            !leave_shortcut(space, place))
            return false;
        if (last == end)
            return true;
    }
}

static bool add_found(struct address_space *space, uint64_t number)
{
    if (!reserve(&space->found, &space->found_capacity, space->found_count + 1,
                 sizeof *space->found, space->error))
        return false;
    space->found[space->found_count++] = number;
    return true;
}

static int rising(const void *a, const void *b)
{
    const uint64_t one = *(const uint64_t *)a, other = *(const uint64_t *)b;
    return (one > other) - (one < other);
}

/* In rising order. A range may be far larger than all the places that there are. */
static bool find_places(struct address_space *space, const struct record *range)
{
    const uint64_t first = range->address / EVENT_PAGE;
    const uint32_t places = space->place_of.pages;
    space->found_count = 0;
    if (range->size <= places) {
        for (uint64_t number = first; number < first + range->size; number++)
            if (page_ids_has(&space->place_of, number) && !add_found(space, number))
                return false;
        return true;
    }
    for (uint32_t i = 0; i < places; i++)
        if (space->places[i].number - first < range->size &&
            !add_found(space, space->places[i].number))
            return false;
    if (space->found_count > 1)
        qsort(space->found, space->found_count, sizeof *space->found, rising);
    return true;
}

static bool free_contents(struct address_space *space, struct place *place)
{
    struct contents *contents = &place->contents;
    const bool freed =
        (!contents->has_anonymous ||
         add_touch(space, place, TOUCH_FREE, &contents->anonymous, 0)) &&
        (!contents->has_file || add_touch(space, place, TOUCH_FREE, &contents->file, 0));
    contents->has_anonymous = contents->has_file = contents->is_code = false;
    shortcuts_forget(&space->shortcuts, place->number);
    return freed;
}

static bool free_range(struct address_space *space, const struct record *range)
{
    if (!find_places(space, range))
        return false;
    for (size_t i = 0; i < space->found_count; i++) {
        struct place *place = place_at(space, space->found[i]);
        if (!place || !free_contents(space, place))
            return false;
        place->mapping = 0;
    }
    const uint64_t first = range->address / EVENT_PAGE;
    return range->flags == EVENT_FREE || range->flags == EVENT_MOVE_TO ||
           mappings_set(&space->mappings, first, first + range->size, range->flags, space->error);
}

static bool add_move(struct address_space *space, uint32_t id_plus_1, const struct place *target)
{
    struct touches *touches = space->touches;
    if (!reserve(&touches->moves, &touches->move_capacity, touches->move_count + 1,
                 sizeof *touches->moves, space->error))
        return false;
    touches->moves[touches->move_count++] =
        (struct page_move){touches->count, target->number, id_plus_1 - 1};
    return true;
}

/* A page keeps its id, so a policy sees only its address change. */
static bool move_range(struct address_space *space, const struct record *to)
{
    const struct record from = space->move_from;
    space->move_from.size = 0;
    if (from.size != to->size)
        return FAIL(space->error, "damaged: the two events of a move do not match");
    if (!free_range(space, to) || !find_places(space, &from))
        return false;
    for (size_t i = 0; i < space->found_count; i++) {
        const uint64_t offset = space->found[i] - from.address / EVENT_PAGE;
        struct place *target = place_at(space, to->address / EVENT_PAGE + offset);
        struct place *source = place_at(space, space->found[i]);
        if (!target || !source)
            return false;
        if (!source->contents.has_anonymous && !source->contents.has_file)
            continue;
        const struct contents emptied = target->contents;
        target->contents = source->contents;
        source->contents = emptied;
        shortcuts_forget(&space->shortcuts, source->number);
        const struct contents *moved = &target->contents;
        if ((moved->has_anonymous && !add_move(space, moved->anonymous, target)) ||
            (moved->has_file && !add_move(space, moved->file, target)))
            return false;
    }
    return true;
}

static bool change_range(struct address_space *space, const struct record *event)
{
    if (event->flags == EVENT_MOVE_TO)
        return move_range(space, event);
    if (event->flags != EVENT_MOVE_FROM)
        return free_range(space, event);
    space->move_from = *event;
    return true;
}

bool address_space_add(struct address_space *space, const struct record *records, size_t count,
                       struct touches *touches, struct error *error)
{
    space->touches = touches;
    space->error = error;
    for (size_t i = 0; i < count; i++) {
        if (!touches_make_room(touches, touches->count + count - i, error))
            return false;
        i += shortcuts_take(&space->shortcuts, &space->geometry, records + i, count - i, touches);
        if (i == count)
            break;
        const struct record *record = &records[i];
        if (record_is_access(record)
                ? !add_access(space, record)
                : event_is_range(record->flags) && !change_range(space, record))
            return false;
    }
    touches->footprint = space->ids;
    return true;
}

uint32_t address_space_footprint(const struct address_space *space)
{
    return space->footprint;
}

void address_space_free(struct address_space *space)
{
    if (!space)
        return;
    page_ids_free(&space->place_of);
    shortcuts_free(&space->shortcuts);
    mappings_free(&space->mappings);
    free(space->places);
    free(space->found);
    free(space);
}
