/*
 * A plugin as version 1 of the header lays it out, written without the header so that it stands for
 * those that users have built. It must never change. It is FIFO, if all that it is shown is right.
 */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct costs {
    double fault_ns, fault_nj, write_ns, write_nj, endurance;
    bool writes_whole_pages;
};

struct memory {
    uint32_t frames, subpages;
    uint64_t page_bytes;
    bool *referenced;
    const uint64_t *dirty;
    const uint32_t *page;
    uint64_t *notes;
    const uint64_t *next_use;
    const struct costs *costs;
    void *(*allocate)(const struct memory *, size_t, size_t);
    bool (*refuse)(const struct memory *, const char *);
    void *simulator;
};

struct option {
    const char *name;
    int type;
    size_t offset;
    const char *initial;
    double min, max;
    const char *choices, *help;
};

struct policy {
    const char *name, *summary, *source;
    const struct option *options;
    size_t state_size;
    uint32_t needs;
    bool (*start)(void *, const struct memory *);
    uint32_t (*victim)(void *, const struct memory *, uint32_t);
    void (*on_load)(void *, const struct memory *, uint32_t);
    void (*on_hit)(void *, const struct memory *, uint32_t);
    void (*on_dirty)(void *, const struct memory *, uint32_t);
    void (*stop)(void *);
};

struct state {
    bool flag;
    uint64_t count;
    double real;
    int choice;
    uint64_t touches, loads;
    uint64_t *expected; /* for each frame, the position of its next touch */
    bool wrong;
};

static bool start(void *self, const struct memory *memory)
{
    struct state *state = self;
    const struct costs *costs = memory->costs;
    if (!state->flag || state->count != 3 || state->real != 0.5 || state->choice != 1)
        return memory->refuse(memory, "wrong options");
    if (memory->subpages != 8 || memory->page_bytes != 4096 || costs->fault_ns != 400 ||
        (int)costs->fault_nj != 6553 || costs->write_ns != 500 || costs->write_nj != 4096 ||
        costs->endurance != 1e7 || costs->writes_whole_pages)
        return memory->refuse(memory, "not the default device");
    state->expected = memory->allocate(memory, memory->frames, sizeof *state->expected);
    return state->expected != NULL;
}

static void on_load(void *self, const struct memory *memory, uint32_t frame)
{
    struct state *state = self;
    memory->notes[memory->page[frame]] = ++state->loads;
    state->expected[frame] = memory->next_use[frame];
    state->wrong |= !memory->referenced[frame];
    state->touches++;
}

static void on_hit(void *self, const struct memory *memory, uint32_t frame)
{
    struct state *state = self;
    state->wrong |= state->expected[frame] != state->touches++;
    state->expected[frame] = memory->next_use[frame];
}

static void on_dirty(void *self, const struct memory *memory, uint32_t frame)
{
    struct state *state = self;
    state->wrong |= memory->dirty[frame] == 0;
}

static uint32_t victim(void *self, const struct memory *memory, uint32_t incoming)
{
    const struct state *state = self;
    const uint32_t frame = (uint32_t)(state->loads % memory->frames);
    const uint64_t loaded = state->loads - memory->frames + 1;
    const bool right = !state->wrong && memory->notes[memory->page[frame]] == loaded &&
                       memory->notes[incoming] < loaded;
    return right ? frame : UINT32_MAX;
}

static const struct option options[] = {
    {"flag", 0, offsetof(struct state, flag), "yes", 0, 0, NULL, "a flag"},
    {"count", 1, offsetof(struct state, count), "3", 1, 9, NULL, "a count"},
    {"real", 2, offsetof(struct state, real), "0.5", 0, 1, NULL, "a real"},
    {"choice", 3, offsetof(struct state, choice), "b", 0, 0, "a|b", "a choice"},
    {0},
};

const uint32_t pcmsim_plugin_stamp[] = {1, sizeof(struct policy), sizeof(struct memory)};
const struct policy pcmsim_plugin = {
    "old",   "FIFO", "none",   options, sizeof(struct state), 7, start, victim,
    on_load, on_hit, on_dirty, NULL,
};
