#include "analysis/note/resynthesis.h"
#include "base/number.h"
#include "support/unit.h"

enum { POINTS = 12, RATE = 48000, LENGTH = 21000 };

static jp_partial_tracks tracks;
static float levels[JP_MAX_TRACKS][POINTS];

/* Straight lines from silence through the points, and level after the last. */
static double level_at(const float *track, double ms)
{
    for (size_t p = 1; p < POINTS; p++) {
        double before = p > 1 ? track[p - 1] : 0, span = tracks.times[p] - tracks.times[p - 1];
        if (ms <= tracks.times[p])
            return before + (track[p] - before) * (ms - tracks.times[p - 1]) / span;
    }
    return track[POINTS - 1];
}

static void assert_is_the_sum_of_cosines(void)
{
    jp_job job = {0};
    jp_sound copy;
    tracks.tone.excerpt.sound = (jp_sound){NULL, LENGTH, RATE};
    tracks.point_count = POINTS;
    for (size_t p = 0; p < POINTS; p++)
        tracks.times[p] = 1.5f * (float)(p * (2 * p - 1));
    for (size_t k = 0; k < tracks.count; k++) {
        tracks.items[k].levels = levels[k];
        tracks.items[k].phase = fmod(0.618 * (double)(k + 1), 1);
        for (size_t p = 0; p < POINTS; p++)
            levels[k][p] = (float)fmax(0, sin((double)(k + 3 * p * p)));
    }
    jp_add_resynthesis(&job, &tracks, &copy, 1);
    assert_true(jp_job_advance(&job, 1));
    assert_int_equal(copy.count, LENGTH);
    for (size_t t = 0; t < LENGTH; t++) {
        double sum = 0, seconds = (double)t / RATE;
        for (const jp_partial_track *k = tracks.items; k < tracks.items + tracks.count; k++)
            sum +=
                level_at(k->levels, 1000 * seconds) * cos(2 * JP_PI * (k->phase + k->hz * seconds));
        assert_near(copy.samples[t], sum, 1e-5 * (double)tracks.count);
    }
    jp_job_free(&job);
}

TEST(one_partial_of_any_frequency_is_within_100_db_of_its_cosine)
{
    static const double HZ[] = {0, 3, 46.875, 70.3, 440, 12000, 23950, 23990, 24000};
    tracks.count = 1;
    for (size_t i = 0; i < JP_COUNT(HZ); i++) {
        tracks.items[0].hz = HZ[i];
        assert_is_the_sum_of_cosines();
    }
}

TEST(the_most_partials_are_summed)
{
    tracks.count = JP_MAX_TRACKS;
    for (size_t k = 0; k < tracks.count; k++)
        tracks.items[k].hz = 55.3 * (double)(k + 1);
    assert_is_the_sum_of_cosines();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_partial_of_any_frequency_is_within_100_db_of_its_cosine),
        cmocka_unit_test(the_most_partials_are_summed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
