#include "live/streak/rig.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/alloc.h"
#include "base/clock.h"
#include "base/random.h"
#include "base/units.h"

/* In seconds. Noise that is slower than a window falls alike on both halves of a sample. */
#define WINDOW 1e-3
#define SETTLING 1e-4
#define LEAST_SHARE_RUN 0.95

enum region { REGION_NVM, REGION_DISTURBER, REGION_DRAM, REGIONS };

struct order {
    struct kernel kernel; /* with the idle steps of NO_DISTURBER, the worker only spins */
    enum region region;
    bool ends;
};

struct worker {
    const struct rig *rig;
    pthread_t thread;
    clockid_t clock;
    pthread_mutex_t lock; /* of `order` */
    struct order order;
    _Atomic bool has_news;
    _Atomic uint64_t accesses;
    char apart[2 * LINE_BYTES]; /* so that no two workers write to one line */
};

/* The totals of a group of workers, at a moment or between two. */
struct tally {
    double wall, processor, accesses;
};

struct crew {
    struct worker *workers;
    size_t count;
};

struct rig {
    struct kernel disturber;
    uint64_t *regions[REGIONS], lines;
    enum region dram; /* REGION_NVM, where there is no remote node */
    struct crew disturbers, imitators;
    struct cursor cursor; /* of the first imitator, which is the calling thread */
    struct random random;
    struct tally start;
};

static const struct order spin = {.kernel.idle_steps = NO_DISTURBER, .region = REGION_DISTURBER};

/* Enough accesses to hide the cost of looking up, and few enough to take microseconds. */
static uint64_t run_briefly(const struct kernel *kernel, struct cursor *cursor)
{
    const uint64_t accesses = 4 * (1 + (uint64_t)(8192 / (kernel->idle_steps + 64)));
    kernel_run(kernel, cursor, accesses);
    return accesses;
}

static void *work(void *argument)
{
    struct worker *worker = argument;
    struct random random = {(uintptr_t)worker};
    struct cursor cursor = {.lines = worker->rig->lines};
    cursor.line = random_below(&random, cursor.lines);
    for (struct order order = spin; !order.ends;) {
        if (worker->has_news) {
            pthread_mutex_lock(&worker->lock);
            order = worker->order;
            worker->has_news = false;
            pthread_mutex_unlock(&worker->lock);
            cursor.region = worker->rig->regions[order.region];
        } else if (order.kernel.idle_steps != NO_DISTURBER) {
            const uint64_t total = worker->accesses + run_briefly(&order.kernel, &cursor);
            atomic_store_explicit(&worker->accesses, total, memory_order_relaxed);
        }
    }
    return NULL;
}

static void crew_order(struct crew crew, struct order order)
{
    for (struct worker *worker = crew.workers; crew.count-- > 0; worker++) {
        pthread_mutex_lock(&worker->lock);
        worker->order = order;
        worker->has_news = true;
        pthread_mutex_unlock(&worker->lock);
    }
}

static struct tally crew_since(struct crew crew, struct tally start)
{
    struct tally since = {clock_seconds(CLOCK_MONOTONIC) - start.wall, -start.processor,
                          -start.accesses};
    for (size_t i = 0; i < crew.count; i++) {
        since.processor += clock_seconds(crew.workers[i].clock);
        since.accesses += (double)crew.workers[i].accesses;
    }
    return since;
}

static struct tally crew_now(struct crew crew)
{
    return crew_since(crew, (struct tally){0});
}

static bool crew_ran(struct crew crew, struct tally since)
{
    return since.processor >= LEAST_SHARE_RUN * since.wall * (double)crew.count;
}

/* Takes the first core out of `cores`, for a thread to have to itself. */
static bool pin(pthread_t thread, cpu_set_t *cores, struct error *error)
{
    size_t core = 0;
    while (!CPU_ISSET(core, cores))
        core++;
    CPU_CLR(core, cores);
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(core, &one);
    return pthread_setaffinity_np(thread, sizeof one, &one) == 0 ||
           FAIL(error, "cannot keep a thread on core %zu", core);
}

static bool crew_start(struct crew *crew, const struct rig *rig, cpu_set_t cores, const char *name,
                       struct error *error)
{
    sigset_t all, before; /* signals are for the calling thread */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    crew->workers = allocate((size_t)CPU_COUNT(&cores), sizeof *crew->workers, error);
    bool started = crew->workers;
    while (started && CPU_COUNT(&cores) > 0) {
        struct worker *worker = &crew->workers[crew->count];
        *worker = (struct worker){.rig = rig, .lock = PTHREAD_MUTEX_INITIALIZER};
        started = pthread_create(&worker->thread, NULL, work, worker) == 0 ||
                  FAIL(error, "cannot start a thread for the %s", name);
        if (started) {
            crew->count++;
            pthread_setname_np(worker->thread, name);
            pthread_getcpuclockid(worker->thread, &worker->clock);
            started = pin(worker->thread, &cores, error);
        }
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

static void crew_end(struct crew *crew)
{
    crew_order(*crew, (struct order){.ends = true});
    for (size_t i = 0; i < crew->count; i++)
        pthread_join(crew->workers[i].thread, NULL);
    free(crew->workers);
    *crew = (struct crew){0};
}

static void set_disturber(struct rig *rig, double idle_steps)
{
    rig->disturber.idle_steps = idle_steps;
    crew_order(rig->disturbers, (struct order){rig->disturber, .region = REGION_DISTURBER});
}

/* The ns for an access and its idle steps, or NAN if this thread lost its core. */
static double time_kernel(const struct kernel *kernel, struct cursor *cursor, double seconds)
{
    const double processor = clock_seconds(CLOCK_THREAD_CPUTIME_ID);
    const double start = clock_seconds(CLOCK_MONOTONIC);
    double wall;
    uint64_t accesses = 0;
    do {
        accesses += run_briefly(kernel, cursor);
        wall = clock_seconds(CLOCK_MONOTONIC) - start;
    } while (wall < seconds);
    const bool ran = clock_seconds(CLOCK_THREAD_CPUTIME_ID) - processor >= LEAST_SHARE_RUN * wall;
    return ran ? 1e9 * wall / (double)accesses : NAN;
}

struct half {
    double ns, level;
};

static struct half take_half(struct rig *rig, const struct imitator *imitator, enum region region,
                             double idle_steps)
{
    const struct crew others = {rig->imitators.workers, imitator->threads - 1};
    crew_order(others, (struct order){imitator->kernel, .region = region});
    set_disturber(rig, idle_steps);
    rig->cursor.region = rig->regions[region];
    time_kernel(&imitator->kernel, &rig->cursor, SETTLING);

    const struct tally others_start = crew_now(others), start = crew_now(rig->disturbers);
    const double ns = time_kernel(&imitator->kernel, &rig->cursor, WINDOW);
    const struct tally disturbed = crew_since(rig->disturbers, start);
    const bool ran =
        crew_ran(others, crew_since(others, others_start)) && crew_ran(rig->disturbers, disturbed);
    crew_order(others, spin);
    return (struct half){ran ? ns : NAN, disturbed.accesses / disturbed.wall / 1e6};
}

/* The loop on one line, which stays in the cache, takes the time of its idle steps. */
static double idle_ns(struct rig *rig, struct kernel kernel)
{
    kernel.stride = 0;
    kernel.write_share = 0;
    return kernel.idle_steps > 0 ? time_kernel(&kernel, &rig->cursor, WINDOW) : 0;
}

static bool take_sample(void *self, const struct imitator *imitator, double idle_steps,
                        struct sample *sample)
{
    struct rig *rig = self;
    struct half halves[2] = {{0}};
    /* In random order, so that neither a drift nor a timer's beat favours one. */
    for (uint64_t i = 0, on = random_below(&rig->random, 2); i < 2; i++, on = !on) {
        halves[on] = on ? take_half(rig, imitator, REGION_NVM, idle_steps)
                        : take_half(rig, imitator, rig->dram, NO_DISTURBER);
        if (isnan(halves[on].ns))
            return false;
    }
    const double idle = idle_ns(rig, imitator->kernel);
    *sample = (struct sample){halves[0].ns - idle, halves[1].ns - idle, 1e3 / halves[0].ns,
                              halves[1].level};
    return sample->dram_ns > 0 && sample->nvm_ns > 0;
}

/* By the disturbers' processor time, so that other work on their cores does not lower it. */
static double take_level(void *self, double idle_steps)
{
    struct rig *rig = self;
    const double threads = (double)rig->disturbers.count;
    set_disturber(rig, idle_steps);
    struct tally since = {0};
    for (int pass = 0; pass < 2; pass++) { /* the first lets the disturber settle */
        const struct tally start = crew_now(rig->disturbers);
        do {
            usleep((useconds_t)(WINDOW * 1e6));
            since = crew_since(rig->disturbers, start);
        } while (since.processor < (pass ? 8 : 1) * WINDOW * threads);
    }
    return threads * since.accesses / since.processor / 1e6;
}

/* Four times the last cache, if the memory allows. Some processors do not tell its size. */
static uint64_t usual_region(void)
{
    const double cache = (double)sysconf(_SC_LEVEL3_CACHE_SIZE);
    const double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double bits = fmin(ceil(log2(fmax(4 * cache, 0x1p29))), floor(log2(memory / 8)));
    return UINT64_C(1) << (unsigned)bits;
}

static bool make_region(struct rig *rig, enum region region, int node, struct error *error)
{
    const size_t bytes = rig->lines * LINE_BYTES;
    if (!host_take_memory_from(node, error))
        return false;
    uint64_t *words = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (words == MAP_FAILED)
        return FAIL_ERRNO(error, "cannot make a --region of %s", format_size((double)bytes).text);
    rig->regions[region] = words;
    madvise(words, bytes, MADV_HUGEPAGE);
    madvise(words, bytes, MADV_DONTFORK);
    /* Until it is written, every page is the same page of zeros. */
    kernel_run(&(struct kernel){.write_share = 1, .stride = 4096 / LINE_BYTES},
               &(struct cursor){words, .lines = rig->lines}, bytes / 4096);
    return true;
}

struct rig *rig_open(const struct host *host, const struct rig_options *options,
                     struct error *error)
{
    struct rig *rig = allocate(1, sizeof *rig, error);
    if (!rig)
        return NULL;
    rig->disturber = (struct kernel){.write_share = options->access != ACCESS_LOAD,
                                     .stride = 1,
                                     .bypasses = options->access == ACCESS_NON_TEMPORAL};
    rig->cursor.lines = rig->lines =
        (options->region ? options->region : usual_region()) / LINE_BYTES;
    rig->dram = host->remote_node == NO_NODE ? REGION_NVM : REGION_DRAM;
    cpu_set_t cores = host->program_cores;
    if (pin(pthread_self(), &cores, error) &&
        (rig->dram == REGION_NVM || make_region(rig, REGION_DRAM, host->home_node, error)) &&
        make_region(rig, REGION_NVM, host->remote_node, error) &&
        make_region(rig, REGION_DISTURBER, host->remote_node, error) &&
        crew_start(&rig->imitators, rig, cores, "imitator", error) &&
        crew_start(&rig->disturbers, rig, host->disturber_cores, "disturber", error))
        return rig;
    rig_close(rig);
    return NULL;
}

struct machine rig_machine(struct rig *rig)
{
    return (struct machine){take_sample, take_level, rig, (unsigned)rig->imitators.count + 1};
}

static void free_region(struct rig *rig, enum region region)
{
    if (rig->regions[region])
        munmap(rig->regions[region], rig->lines * LINE_BYTES);
    rig->regions[region] = NULL;
}

static void end_imitators(struct rig *rig)
{
    crew_end(&rig->imitators);
    free_region(rig, REGION_NVM);
    free_region(rig, REGION_DRAM);
}

void rig_disturb(struct rig *rig, double idle_steps)
{
    end_imitators(rig);
    set_disturber(rig, idle_steps);
    rig->start = crew_now(rig->disturbers);
}

double rig_level_so_far(const struct rig *rig)
{
    const struct tally since = crew_since(rig->disturbers, rig->start);
    return since.accesses / since.wall / 1e6;
}

void rig_close(struct rig *rig)
{
    if (!rig)
        return;
    end_imitators(rig);
    crew_end(&rig->disturbers);
    free_region(rig, REGION_DISTURBER);
    free(rig);
}
