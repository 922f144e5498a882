/* The range, the search for a disturber and the training, on a machine that follows a script. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <string.h>

#include "base/random.h"
#include "live/streak/train.h"

/* AMAC = base + per_level * level + per_write * W/T, times noise. DRAM takes 100 ns. */
struct script {
    double base, per_level, per_write;
    double noise;      /* a sample is out by up to this share */
    double lost_share; /* of the samples, in which a side lost its core */
    double shaky_idle; /* an imitator with this many idle steps or more fluctuates; 0 for none */
    unsigned lucky;    /* so many of the first samples are half as slow again */
    unsigned threads_seen;
    struct random random;
};

static double scripted_level(void *self, double idle_steps)
{
    (void)self;
    return 4000 / (8 + idle_steps); /* 500 at the most */
}

static bool scripted_sample(void *self, const struct imitator *imitator, double idle_steps,
                            struct sample *sample)
{
    struct script *script = self;
    const struct kernel *kernel = &imitator->kernel;
    const double level = scripted_level(self, idle_steps);
    const double rate = 1e3 / (100 + kernel->idle_steps / 4);
    const bool shakes = script->shaky_idle > 0 && kernel->idle_steps >= script->shaky_idle;
    double amac =
        script->base + script->per_level * level + script->per_write * rate * kernel->write_share;
    amac *= 1 + (shakes ? 0.5 : script->noise) * (2 * random_real(&script->random) - 1);
    if (script->lucky > 0) {
        script->lucky--;
        amac *= 1.5;
    }
    script->threads_seen |= 1U << imitator->threads;
    const bool ran = random_real(&script->random) >= script->lost_share;
    *sample = (struct sample){100, ran ? 100 * amac : 1e6, rate, level};
    return ran;
}

static struct machine machine_of(struct script *script)
{
    return (struct machine){scripted_sample, scripted_level, script, .threads = 6};
}

static void assert_near(double actual, double expected, double share)
{
    if (!(fabs(actual - expected) <= share * fabs(expected)))
        fail_msg("expected %g, got %g", expected, actual);
}

static void assert_says(const struct error *error, const char *part)
{
    if (!strstr(error->message, part))
        fail_msg("expected '%s' in '%s'", part, error->message);
}

static void noise_alone_gives_no_range(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct script script = {.base = 1, .noise = 0.4, .lost_share = 0.5, .random = {seed}};
        const struct machine machine = machine_of(&script);
        const struct survey survey = survey_take(&machine, &latency_imitator);
        struct error error;
        assert_false(survey_has_range(&survey, &error));
        assert_says(&error, "nothing beyond the noise");
    }
}

/* By the binomial law, all three runs miss on one side with a chance of (121 / 2^15)^3. */
static void the_interval_holds_the_truth_and_leaves_out_the_extremes(void **state)
{
    (void)state;
    struct script script = {.base = 2, .noise = 0.4};
    const struct machine machine = machine_of(&script);
    int missed = 0, narrower = 0;
    for (int i = 0; i < 2000; i++) {
        const struct measurement seen = measure(&machine, &latency_imitator, NO_DISTURBER);
        missed += seen.low > 2 || seen.high < 2;
        narrower += seen.low > 1.25 && seen.high < 2.75; /* the samples span 1.2 to 2.8 */
    }
    assert_int_equal(missed, 0);
    assert_in_range(narrower, 1600, 2000);
}

static void an_effect_in_only_some_runs_does_not_count(void **state)
{
    (void)state;
    for (unsigned runs = 1; runs <= 3; runs++) {
        struct script script = {.base = 1, .noise = 0.01, .lucky = 15 * runs};
        const struct machine machine = machine_of(&script);
        const struct measurement seen = measure(&machine, &latency_imitator, 0);
        assert_int_equal(measurement_counts(&seen), runs == 3);
    }
}

static void a_busy_machine_is_not_called_immovable(void **state)
{
    (void)state;
    struct script script = {.base = 2, .lost_share = 0.99};
    const struct machine machine = machine_of(&script);
    const struct survey survey = survey_take(&machine, &latency_imitator);
    struct error error;
    assert_false(survey_has_range(&survey, &error));
    assert_says(&error, "too busy");
}

static void the_search_meets_any_target_in_the_range(void **state)
{
    (void)state;
    struct script script = {.base = 1.4, .per_level = 0.0058, .noise = 0.03, .lost_share = 0.3};
    const struct machine machine = machine_of(&script);
    const struct survey survey = survey_take(&machine, &latency_imitator);
    assert_near(survey.least, 1.4, 0.02);
    assert_near(survey.most, 4.3, 0.02);
    struct error error;
    double idle;
    for (int tenths = 15; tenths <= 42; tenths++) {
        assert_true(find_amac(&machine, &survey, tenths / 10.0, &idle, &error));
        assert_near(1.4 + 0.0058 * scripted_level(NULL, idle), tenths / 10.0, 0.03);
    }
    assert_false(find_amac(&machine, &survey, 1.2, &idle, &error));
    assert_false(find_amac(&machine, &survey, 4.6, &idle, &error));
    assert_says(&error, "the range is 1.");
    assert_says(&error, "pcmsim emulate");

    script.per_level = 0; /* the machine changes after the survey */
    assert_false(find_amac(&machine, &survey, 3, &idle, &error));
    assert_says(&error, "no disturber gave");
}

static void levels_lost_in_the_noise_are_outside_the_range(void **state)
{
    (void)state;
    struct script script = {.base = 1, .per_level = 0.001, .noise = 0.15};
    const struct machine machine = machine_of(&script);
    const struct survey survey = survey_take(&machine, &latency_imitator);
    assert_near(survey.least, 1 + 0.001 * 4000 / (8 + 16), 0.05);
    assert_near(survey.most, 1.5, 0.05);
}

static void the_search_meets_any_level(void **state)
{
    (void)state;
    const struct machine machine = machine_of(NULL);
    struct error error;
    double idle;
    for (int level = 1; level <= 500; level++) {
        assert_true(find_level(&machine, level, &idle, &error));
        assert_near(scripted_level(NULL, idle), level, 0.0101);
    }
    assert_true(find_level(&machine, 0, &idle, &error));
    assert_true(idle == NO_DISTURBER);
    assert_false(find_level(&machine, 600, &idle, &error));
    assert_says(&error, "to 500 lines/us");
}

static void training_finds_the_constants_and_drops_unstable_points(void **state)
{
    (void)state;
    struct script script = {1.4, 0.004, 0.07, .noise = 0.01, .lost_share = 0.2, .shaky_idle = 2000};
    const struct machine machine = machine_of(&script);
    struct model model;
    struct error error;
    assert_true(train_by_disturber(&machine, &model, &error));
    assert_near(model.constants[TERM_BASE], 1.4, 0.01);
    assert_near(model.constants[TERM_LEVEL], 0.004, 0.01);
    assert_near(model.constants[TERM_WRITES], 0.07, 0.02);
    assert_true(fabs(model.constants[TERM_READS]) < 0.001);
    assert_false(model_fits_badly(&model));
    assert_int_equal(script.threads_seen, 1 << 1 | 1 << 6);
    assert_int_equal(model.points, 5 * 4 * 2 * 7); /* shares, steady paces, threads and levels */
    assert_near(model.miss_rate.least, 2, 1e-9);   /* 1600 steps take 400 ns */
    assert_near(model.level.most, 500, 1e-9);
    assert_near(model.dram_latency, 100, 1e-9);
}

static void points_of_one_level_cannot_be_fitted(void **state)
{
    (void)state;
    const struct training_point points[] = {
        {{1, 0}, 7, 2}, {{0, 1}, 7, 3}, {{2, 2}, 7, 4}, {{5, 1}, 7, 2}, {{1, 3}, 7, 3}};
    struct model model;
    struct error error;
    assert_false(model_fit(&model, points, COUNT_OF(points), &error));
    assert_false(model_fit(&model, points, 0, &error));
    assert_says(&error, "too few");
}

static void the_kernel_writes_its_share_of_the_lines_on_its_stride(void **state)
{
    (void)state;
    enum { LINES = 64, WORDS = LINE_BYTES / 8 };
    _Alignas(LINE_BYTES) uint64_t region[LINES * WORDS];
    for (int bypasses = 0; bypasses < 2; bypasses++) {
        for (int quarters = 0; quarters <= 4; quarters++) {
            memset(region, 1, sizeof region);
            struct cursor cursor = {region, .lines = LINES};
            kernel_run(&(struct kernel){quarters / 4.0, 2.5, SCATTERED, .bypasses = bypasses},
                       &cursor, LINES);
            int written = 0;
            for (size_t line = 0; line < LINES; line++)
                written += region[line * WORDS] == 0;
            assert_int_equal(written, quarters * LINES / 4);
            assert_int_equal(cursor.line, 0);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_alone_gives_no_range),
        cmocka_unit_test(the_interval_holds_the_truth_and_leaves_out_the_extremes),
        cmocka_unit_test(an_effect_in_only_some_runs_does_not_count),
        cmocka_unit_test(a_busy_machine_is_not_called_immovable),
        cmocka_unit_test(the_search_meets_any_target_in_the_range),
        cmocka_unit_test(levels_lost_in_the_noise_are_outside_the_range),
        cmocka_unit_test(the_search_meets_any_level),
        cmocka_unit_test(training_finds_the_constants_and_drops_unstable_points),
        cmocka_unit_test(points_of_one_level_cannot_be_fitted),
        cmocka_unit_test(the_kernel_writes_its_share_of_the_lines_on_its_stride),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
