#include <string.h>

#include "analysis/job.h"
#include "analysis/resample.h"
#include "base/number.h"
#include "support/unit.h"

typedef struct {
    jp_job *job;
    size_t steps, done, fail_at;
} counter;

static size_t begin_counting(void *work, jp_job *job)
{
    counter *c = work;
    c->job = job;
    return c->steps;
}

static void count_one(void *work, size_t index)
{
    counter *c = work;
    assert_int_equal(index, c->done++);
    if (c->done == c->fail_at)
        jp_job_fail(c->job, "step %zu", index);
}

static const jp_stage COUNTING = {1, begin_counting, count_one};

TEST(steps_are_spread_by_their_shares)
{
    jp_job job = {0};
    counter first = {.steps = 100}, second = {.steps = 6};
    jp_job_add(&job, &COUNTING, 1, &first, 1);
    jp_job_add(&job, &COUNTING, 1, &second, 3);
    assert_true(jp_job_advance(&job, 0.125));
    assert_true(first.done == 50 && second.done == 0);
    assert_true(jp_job_advance(&job, 0.625));
    assert_true(first.done == 100 && second.done == 3);
    assert_true(jp_job_advance(&job, 1));
    assert_int_equal(second.done, 6);
}

enum { TABLE_SIZE = 100000 };
static char table[TABLE_SIZE + 1];

static size_t begin_with_table(void *work, jp_job *job)
{
    jp_job_clear_first(job, table, TABLE_SIZE);
    return begin_counting(work, job);
}

TEST(a_table_is_cleared_a_little_at_a_time_before_the_first_step)
{
    static const jp_stage stage = {1, begin_with_table, count_one};
    jp_job job = {0};
    counter first = {.steps = 3}, second = {.steps = 2};
    memset(table, 1, sizeof table);
    jp_job_add(&job, &stage, 1, &first, 1);
    jp_job_add(&job, &COUNTING, 1, &second, 1);
    assert_true(jp_job_advance(&job, 0.25));
    assert_true(table[0] == 0 && table[TABLE_SIZE - 1] == 1 && first.done == 0);
    assert_true(jp_job_advance(&job, 0.49));
    assert_int_equal(first.done, 2);
    assert_ptr_equal(memchr(table, 1, sizeof table), table + TABLE_SIZE);
    table[0] = 1;
    assert_true(jp_job_advance(&job, 1));
    assert_true(table[0] == 1 && first.done == 3 && second.done == 2);
}

TEST(nothing_runs_after_a_failure)
{
    jp_job job = {0};
    counter first = {.steps = 9, .fail_at = 4}, second = {.steps = 9};
    jp_job_add(&job, &COUNTING, 1, &first, 1);
    jp_job_add(&job, &COUNTING, 1, &second, 1);
    assert_false(jp_job_advance(&job, 1));
    assert_true(first.done == 4 && !second.job);
    assert_string_equal(job.problem.text, "step 3");
}

TEST(an_impossible_allocation_fails_the_job)
{
    jp_job job = {0};
    assert_null(jp_job_allocate(&job, SIZE_MAX / 2, 4));
    assert_false(jp_job_advance(&job, 1));
}

TEST(an_arena_is_freed_a_little_at_a_time)
{
    jp_arena arena = {0};
    for (int i = 0; i < 10; i++)
        assert_non_null(jp_arena_allocate(&arena, 100, 1));
    int calls = 1;
    while (jp_arena_free_some(&arena, 200))
        calls++;
    assert_true(calls >= 3 && calls <= 5);
}

/* The largest error, away from the ends, from the sine at that gain. */
static double resampling_error(double hz, double from_rate, double to_rate, double gain)
{
    static float samples[4000];
    for (size_t i = 0; i < JP_COUNT(samples); i++)
        samples[i] = (float)sin(2 * JP_PI * hz * (double)i / from_rate);
    jp_job job = {0};
    jp_sound sound = {samples, JP_COUNT(samples), from_rate};
    jp_add_resampling(&job, &sound, to_rate, 16, &sound, 1);
    assert_true(jp_job_advance(&job, 1));
    assert_near((double)sound.count, 4000 * to_rate / from_rate, 1);
    double worst = 0;
    for (size_t i = sound.count / 4; i < sound.count * 3 / 4; i++)
        worst =
            fmax(worst, fabs(sound.samples[i] - gain * sin(2 * JP_PI * hz * (double)i / to_rate)));
    jp_job_free(&job);
    return worst;
}

TEST(resampling_keeps_the_band_and_stops_the_rest)
{
    assert_near(resampling_error(3200, 48000, 8000, 1), 0, 5e-4);
    assert_near(resampling_error(3200, 44100, 8000, 1), 0, 5e-4);
    assert_near(resampling_error(3200, 8000, 44100, 1), 0, 5e-4);
    assert_near(resampling_error(4800, 44100, 8000, 0), 0, 3e-4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_are_spread_by_their_shares),
        cmocka_unit_test(a_table_is_cleared_a_little_at_a_time_before_the_first_step),
        cmocka_unit_test(nothing_runs_after_a_failure),
        cmocka_unit_test(an_impossible_allocation_fails_the_job),
        cmocka_unit_test(an_arena_is_freed_a_little_at_a_time),
        cmocka_unit_test(resampling_keeps_the_band_and_stops_the_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
