#include "systems/swap/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"

pcmsim_costs costs_for_policy(const struct device *device, const struct write_rule *rule)
{
    const struct geometry *geometry = &rule->geometry;
    return (pcmsim_costs){
        .fault_ns = (double)device_blocks_in(device, geometry->page) * device->read_latency +
                    device->fault_overhead,
        .fault_nj = 8 * (double)geometry->page * device->read_energy,
        .write_ns = (double)device_blocks_in(device, geometry->subpage) * device->write_latency,
        .write_nj = 8 * (double)geometry->subpage * device->write_energy,
        .endurance = device->endurance,
        .writes_whole_pages = rule->whole_page,
    };
}

static void *allocate_for_policy(const pcmsim_memory *shown, size_t count, size_t size)
{
    struct memory *memory = shown->simulator;
    if (!reserve(&memory->policy_arrays, &memory->policy_array_capacity,
                 memory->policy_array_count + 1, sizeof *memory->policy_arrays, memory->error))
        return NULL;
    void *array = allocate(count, size, memory->error);
    memory->policy_arrays[memory->policy_array_count++] = array;
    return array;
}

static bool refuse_for_policy(const pcmsim_memory *shown, const char *reason)
{
    const struct memory *memory = shown->simulator;
    return FAIL(memory->error, "%s", reason);
}

bool memory_start(struct memory *memory, const struct policy_choice *policy, uint32_t frames,
                  const struct write_rule *rule, const pcmsim_costs *costs, struct error *error)
{
    const bool looks_ahead = policy->type.needs & PCMSIM_NEEDS_NEXT_USE;
    *memory = (struct memory){
        .policy = *policy,
        .policy_state = policy_new_state(policy, error),
        .costs = *costs,
        .referenced = allocate(frames, sizeof *memory->referenced, error),
        .dirty = allocate(frames, sizeof *memory->dirty, error),
        .page = allocate(frames, sizeof *memory->page, error),
        .next_use = looks_ahead ? allocate(frames, sizeof *memory->next_use, error) : NULL,
        .writes = {.rule = *rule},
        .error = error,
    };
    if (!memory->policy_state || !memory->referenced || !memory->dirty || !memory->page ||
        (looks_ahead && !memory->next_use))
        return false;

    memory->shown = (pcmsim_memory){
        .frames = frames,
        .subpages = geometry_subpages(&rule->geometry),
        .page_bytes = rule->geometry.page,
        .referenced = memory->referenced,
        .dirty = memory->dirty,
        .page = memory->page,
        .next_use = memory->next_use,
        .costs = policy->type.needs & PCMSIM_NEEDS_COSTS ? &memory->costs : NULL,
        .allocate = allocate_for_policy,
        .refuse = refuse_for_policy,
        .simulator = memory,
    };
    error_set(error, ERROR_INPUT, "its start() failed"); /* unless it gives a better reason */
    memory->started =
        !policy->type.start || policy->type.start(memory->policy_state, &memory->shown);
    return memory->started || FAIL_AT(error, "policy %s", policy->spec);
}

static bool extend_page_table(struct memory *memory, uint32_t pages, struct error *error)
{
    const size_t old = memory->frame_of_capacity;
    if (!reserve(&memory->frame_of, &memory->frame_of_capacity, pages, sizeof *memory->frame_of,
                 error))
        return false;
    for (size_t page = old; page < memory->frame_of_capacity; page++)
        memory->frame_of[page] = PCMSIM_NONE;
    return !(memory->policy.type.needs & PCMSIM_NEEDS_NOTES) ||
           reserve(&memory->shown.notes, &memory->notes_capacity, pages,
                   sizeof *memory->shown.notes, error);
}

/* The emptied frame, or PCMSIM_NONE on failure. */
static pcmsim_frame evict(struct memory *memory, pcmsim_page incoming)
{
    const pcmsim_frame frame =
        memory->policy.type.victim(memory->policy_state, &memory->shown, incoming);
    if (frame >= memory->shown.frames) {
        error_set(memory->error, ERROR_INPUT,
                  "policy %s: invalid victim: it chose frame %" PRIu32
                  ", but the frames are 0 to %" PRIu32,
                  memory->policy.spec, frame, memory->shown.frames - 1);
        return PCMSIM_NONE;
    }

    const pcmsim_page page = memory->page[frame];
    memory->frame_of[page] = PCMSIM_NONE;
    memory->counts.evictions++;
    if (memory->dirty[frame]) {
        memory->counts.dirty_evictions++;
        if (!writes_add(&memory->writes, page, memory->dirty[frame], memory->error))
            return PCMSIM_NONE;
    }
    return frame;
}

static bool fault(struct memory *memory, const struct touches *touches, size_t i)
{
    const pcmsim_page page = touches->page[i];
    const pcmsim_frame frame =
        memory->filled < memory->shown.frames ? memory->filled++ : evict(memory, page);
    if (frame == PCMSIM_NONE)
        return false;

    /* Ids follow first touches, so a new page's id is the footprint so far. */
    const bool cold = page == memory->footprint;
    memory->footprint += cold;
    memory->counts.cold_faults += cold;
    memory->counts.faults++;

    memory->frame_of[page] = frame;
    memory->page[frame] = page;
    memory->referenced[frame] = true;
    memory->dirty[frame] = touches->dirty[i];
    if (memory->next_use)
        memory->next_use[frame] = touches->next_use[i];
    if (memory->policy.type.on_load)
        memory->policy.type.on_load(memory->policy_state, &memory->shown, frame);
    return true;
}

bool memory_touch(struct memory *memory, const struct touches *touches, struct error *error)
{
    memory->error = error;
    if (!extend_page_table(memory, touches->footprint, error))
        return false;

    const pcmsim_policy *policy = &memory->policy.type;
    for (size_t i = 0; i < touches->count; i++) {
        const pcmsim_frame frame = memory->frame_of[touches->page[i]];
        if (frame == PCMSIM_NONE) {
            if (!fault(memory, touches, i))
                return false;
            continue;
        }
        const uint64_t newly_dirty = touches->dirty[i] & ~memory->dirty[frame];
        memory->referenced[frame] = true;
        memory->dirty[frame] |= newly_dirty;
        if (memory->next_use)
            memory->next_use[frame] = touches->next_use[i];
        if (policy->on_hit)
            policy->on_hit(memory->policy_state, &memory->shown, frame);
        if (policy->on_dirty && newly_dirty)
            policy->on_dirty(memory->policy_state, &memory->shown, frame);
    }
    return true;
}

bool memory_flush(struct memory *memory, struct error *error)
{
    for (pcmsim_frame frame = 0; frame < memory->filled; frame++) {
        if (!memory->dirty[frame])
            continue;
        if (!writes_add(&memory->writes, memory->page[frame], memory->dirty[frame], error))
            return false;
        memory->dirty[frame] = 0;
        memory->counts.flushed_pages++;
    }
    return true;
}

uint64_t memory_dirty_subpages(const struct memory *memory)
{
    uint64_t count = 0;
    for (pcmsim_frame frame = 0; frame < memory->filled; frame++)
        count += pcmsim_dirtiness(&memory->shown, frame);
    return count;
}

void memory_free(struct memory *memory)
{
    if (memory->started && memory->policy.type.stop)
        memory->policy.type.stop(memory->policy_state);
    for (size_t i = 0; i < memory->policy_array_count; i++)
        free(memory->policy_arrays[i]);
    free(memory->policy_arrays);
    free(memory->policy_state);
    free(memory->referenced);
    free(memory->dirty);
    free(memory->page);
    free(memory->next_use);
    free(memory->shown.notes);
    free(memory->frame_of);
    writes_free(&memory->writes);
}
