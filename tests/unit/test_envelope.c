#include "base/number.h"
#include "base/random.h"
#include "dsp/envelope.h"
#include "support/unit.h"

enum { MAX_BLOCK = 200 };

static double spread(jp_random *random, double low, double high)
{
    return exp(jp_random_between(random, log(low), log(high)));
}

/* Any shape; if `smooth`, one whose stages all last 3 ms or more in a note of 60 ms. */
static jp_shape random_shape(jp_random *random, bool smooth)
{
    jp_shape shape = jp_default_shape;
    const jp_shape_setting *setting =
        &jp_shape_settings[jp_random_below(random, JP_SHAPE_KIND_COUNT)];
    double values[JP_SHAPE_MAX_VALUES] = {0};
    for (int i = 0; i < setting->max_count; i++) {
        values[i] = setting->values[i].high > 1
                        ? spread(random, smooth ? 3 : 0.01, smooth ? 10 : 100)
                        : jp_random_between(random, 0.3, 1);
        if (!smooth && setting->values[i].low == 0 && i > 0 && jp_random_below(random, 4) == 0)
            values[i] = 0;
    }
    double shares = values[0] + values[1] + values[2] + values[3];
    for (int i = 0; i < 4 && setting == &jp_shape_settings[JP_SHAPE_RATIOS]; i++)
        values[i] /= shares;
    jp_problem problem;
    assert_true(jp_shape_set(&shape, setting, setting->max_count, values, &problem));
    if (!smooth) {
        shape.curve = jp_random_below(random, 2) * spread(random, 1e-3, 100);
        shape.edge = jp_random_below(random, 2) * spread(random, 0.01, 100);
    }
    return shape;
}

static void do_something(jp_envelope *envelope, jp_random *random, bool smooth)
{
    int choice = jp_random_below(random, 30);
    if (choice < 3) {
        jp_shape shape = random_shape(random, smooth);
        jp_envelope_start(envelope, &shape, jp_random_between(random, 0, 1),
                          spread(random, smooth ? 60 : 0.01, 200), choice == 0);
    } else if (choice == 3) {
        jp_envelope_release(envelope);
    } else if (choice == 4) {
        jp_envelope_fade(envelope, 3);
    } else if (choice < 8) {
        jp_envelope_join(envelope, jp_random_between(random, 0.01, 1),
                         spread(random, smooth ? 60 : 0.01, 200), choice == 5);
    }
}

/* At 1000 Hz a sample is a ms. */
static jp_envelope times_note(double release, double duration)
{
    jp_envelope envelope = {0};
    jp_shape shape = {.kind = JP_SHAPE_TIMES, .times = {10, 40, 0.5, release}};
    jp_envelope_set_rate(&envelope, 1000);
    jp_envelope_start(&envelope, &shape, 1, duration, false);
    return envelope;
}

TEST(joined_notes_of_one_volume_are_one_long_note)
{
    for (int release = 0; release <= 30; release += 30) {
        for (int join = 1; join < 100; join++) {
            float whole[200], joined[200];
            jp_envelope envelope = times_note(release, 150);
            jp_envelope_render(&envelope, whole, 200);
            envelope = times_note(release, join);
            jp_envelope_render(&envelope, joined, join);
            assert_true(jp_envelope_join(&envelope, 1, 150 - join, false));
            jp_envelope_render(&envelope, joined + join, 200 - join);
            for (int i = 0; i < 200; i++)
                assert_near(joined[i], whole[i], 1e-6);
        }
    }
}

TEST(a_joined_note_moves_straight_to_its_volume)
{
    float out[100];
    jp_envelope envelope = times_note(0, 100);
    jp_envelope_render(&envelope, out, 100);
    assert_true(jp_envelope_join(&envelope, 0.2, 50, false));
    jp_envelope_render(&envelope, out, 100);
    for (int i = 0; i < 100; i++)
        assert_near(out[i], i < 50 ? fmax(0.1, 0.5 - 0.4 * i / 20) : 0, 1e-6);
}

TEST(a_note_that_is_over_cannot_be_joined)
{
    float out[200];
    jp_envelope envelope = times_note(0, 100);
    jp_envelope_render(&envelope, out, 101);
    assert_false(jp_envelope_join(&envelope, 1, 50, false));
    envelope = times_note(300, 100);
    jp_envelope_render(&envelope, out, 106);
    assert_false(jp_envelope_join(&envelope, 1, 50, false));
    jp_envelope_start(&envelope, &jp_default_shape, 1, 100, false);
    assert_false(jp_envelope_join(&envelope, 1, 50, false));
}

TEST(samples_are_the_planned_level_in_any_blocks_on_every_kernel)
{
    for (size_t set = 0; jp_kernels_available(set); set++) {
        jp_random random = {set};
        jp_envelope envelope = {.kernels = jp_kernels_available(set)};
        for (int round = 0; round < 4000; round++) {
            if (round % 50 == 0)
                jp_envelope_set_rate(&envelope, spread(&random, 8000, 192000));
            do_something(&envelope, &random, false);
            jp_envelope plan = envelope;
            float out[MAX_BLOCK];
            int count = 1 + jp_random_below(&random, MAX_BLOCK);
            jp_envelope_render(&envelope, out, count);
            for (int i = 0; i < count; i++) {
                assert_near(out[i], jp_envelope_level(&plan), 1e-6);
                assert_true(out[i] == 0 || (isnormal(out[i]) && out[i] > 0));
                jp_envelope_skip(&plan, plan.ms_per_sample);
            }
        }
    }
}

TEST(no_order_of_events_makes_a_smooth_shape_jump_or_hang)
{
    jp_random random = {7};
    jp_envelope envelope = {0};
    jp_envelope_set_rate(&envelope, 48000);
    float out[MAX_BLOCK], last = 0;
    for (int round = 0; round < 20000; round++) {
        do_something(&envelope, &random, true);
        int count = 1 + jp_random_below(&random, MAX_BLOCK);
        jp_envelope_render(&envelope, out, count);
        for (int i = 0; i < count; last = out[i++])
            assert_near(out[i], last, 0.015);
        jp_envelope released = envelope;
        jp_envelope_release(&released);
        jp_envelope_skip(&released, 200);
        assert_false(jp_envelope_is_sounding(&released));
    }
}

TEST(the_faintest_notes_have_no_denormal_samples)
{
    static const jp_shape shapes[] = {
        {.kind = JP_SHAPE_RING, .ring = {1, 100}, .edge = 3},
        {.kind = JP_SHAPE_EXP, .k = 1000},
        {.kind = JP_SHAPE_TIMES, .times = {1, 100, 0, 1}, .curve = 100}};
    for (size_t i = 0; i < JP_COUNT(shapes); i++) {
        for (int power = 0; power < 45; power += 4) {
            static float out[12000];
            jp_envelope envelope = {0};
            jp_envelope_set_rate(&envelope, 48000);
            jp_envelope_start(&envelope, &shapes[i], pow(10, -power), 1000, true);
            jp_envelope_render(&envelope, out, JP_COUNT(out));
            for (size_t n = 0; n < JP_COUNT(out); n++)
                assert_int_not_equal(fpclassify(out[n]), FP_SUBNORMAL);
            assert_false(jp_envelope_is_sounding(&envelope));
        }
    }
}

TEST(a_refused_setting_leaves_the_shape)
{
    jp_shape shape = jp_default_shape;
    jp_problem problem;
    assert_null(jp_shape_find_setting("wobble"));
    assert_false(jp_shape_set(&shape, jp_shape_find_setting("exp"), 0, NULL, &problem));
    assert_false(jp_shape_set(&shape, jp_shape_find_setting("exp"), 1, &(double){NAN}, &problem));
    assert_false(jp_shape_set(&shape, jp_shape_find_setting("line"), 1, &(double){2}, &problem));
    assert_string_equal(problem.text, "the end level must be a number from 0 to 1, not 2");
    assert_int_equal(shape.kind, JP_SHAPE_RATIOS);
    assert_near(shape.ratios.attack, 0.05, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_are_the_planned_level_in_any_blocks_on_every_kernel),
        cmocka_unit_test(no_order_of_events_makes_a_smooth_shape_jump_or_hang),
        cmocka_unit_test(the_faintest_notes_have_no_denormal_samples),
        cmocka_unit_test(joined_notes_of_one_volume_are_one_long_note),
        cmocka_unit_test(a_joined_note_moves_straight_to_its_volume),
        cmocka_unit_test(a_note_that_is_over_cannot_be_joined),
        cmocka_unit_test(a_refused_setting_leaves_the_shape),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
