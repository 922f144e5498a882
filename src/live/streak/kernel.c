#include "live/streak/kernel.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

/* Shares and steps add up in whole parts of ONE, so a fraction is spread evenly. */
enum { ONE = 256, LINE_WORDS = LINE_BYTES / sizeof(uint64_t) };

static inline void store(uint64_t *line, bool bypasses)
{
#ifdef __SSE2__
    if (bypasses) {
        for (int word = 0; word < LINE_WORDS; word += 2)
            _mm_stream_si128((__m128i *)(line + word), _mm_setzero_si128());
        return;
    }
#else
    (void)bypasses;
#endif
    *(volatile uint64_t *)line = 0;
}

/* Each step needs the one before, so the processor can neither skip nor overlap them. */
static inline uint64_t idle(uint64_t zero, uint64_t steps)
{
    for (; steps > 0; steps--) {
        zero += zero;
        __asm__ volatile("" : "+r"(zero));
    }
    return zero;
}

void kernel_run(const struct kernel *kernel, struct cursor *cursor, uint64_t accesses)
{
    const struct kernel own = *kernel;
    const uint64_t write_parts = (uint64_t)(own.write_share * ONE);
    const uint64_t idle_parts = (uint64_t)(own.idle_steps * ONE);
    struct cursor at = *cursor;
    for (uint64_t zero = 0, writes = 0, steps = 0; accesses > 0; accesses--) {
        uint64_t *line = at.region + at.line * LINE_WORDS;
        writes = writes % ONE + write_parts;
        steps = steps % ONE + idle_parts;
        if (own.waits)
            zero = *(volatile uint64_t *)line;
        else if (writes < ONE)
            (void)*(volatile uint64_t *)line;
        if (writes >= ONE)
            store(line, own.bypasses);
        zero = idle(zero, steps / ONE);
        at.line = (at.line + own.stride + zero) & (at.lines - 1);
    }
    cursor->line = at.line;
}
