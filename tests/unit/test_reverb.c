/* The reverb against its formula in double precision, on every kernel set. */
#include "support/unit.h"

#include <stdlib.h>

#include "base/random.h"
#include "dsp/reverb.h"
#include "dsp/room.h"

/* At this rate a fade is 80 samples, and the shortest line three pages. */
enum { RATE = 8000, FADE = 80, LENGTH = 60000 };

typedef struct {
    jp_reverb reverb;
    jp_random random;
    jp_tap taps[JP_MAX_TAPS];
    size_t tap_count, now;
    double dry, wet;
    jp_sample in[LENGTH], out[LENGTH];
} rig;

static rig *make_rig(const jp_kernels *kernels, uint64_t seed)
{
    rig *made = calloc(1, sizeof *made);
    assert_true(jp_reverb_init(&made->reverb, kernels, RATE));
    made->random.state = seed;
    made->dry = made->wet = 1;
    for (size_t i = 0; i < LENGTH; i++)
        made->in[i] = (jp_sample)jp_random_between(&made->random, -1, 1);
    return made;
}

static void free_rig(rig *test)
{
    jp_reverb_free(&test->reverb);
    free(test);
}

static void add_taps(rig *test, size_t count, int earliest, int latest)
{
    for (size_t i = 0; i < count; i++)
        test->taps[test->tap_count++] =
            (jp_tap){(uint32_t)(earliest + jp_random_below(&test->random, latest - earliest + 1)),
                     (float)jp_random_between(&test->random, -1, 1)};
}

static void send_taps(rig *test)
{
    jp_echo *echoes = calloc(test->tap_count + 1, sizeof *echoes);
    for (size_t i = 0; i < test->tap_count; i++)
        echoes[i] = (jp_echo){(jp_sample)test->taps[i].delay * 1000 / RATE, test->taps[i].gain};
    assert_true(jp_reverb_set_taps(&test->reverb, echoes, test->tap_count));
}

static void new_taps(rig *test, size_t count, int earliest, int latest)
{
    test->tap_count = 0;
    add_taps(test, count, earliest, latest);
    send_taps(test);
}

/* Processes in place, as Pd does. A block of 0 is a random size each time. */
static void play(rig *test, size_t until, size_t block)
{
    while (test->now < until) {
        size_t size = block ? block : 1 + (size_t)jp_random_below(&test->random, 200);
        size = jp_min_size(size, until - test->now);
        memcpy(test->out + test->now, test->in + test->now, size * sizeof *test->in);
        jp_reverb_process(&test->reverb, test->out + test->now, test->out + test->now, size);
        test->now += size;
    }
}

static void silence(rig *test, size_t from, size_t to)
{
    memset(test->in + from, 0, (to - from) * sizeof *test->in);
}

/* Checks a few hundred samples from `from` to now, which fall on every offset in a stride. */
static void assert_formula(const rig *test, size_t from)
{
    double error = 0, power = 0;
    for (size_t t = from; t < test->now; t += (test->now - from) / 600 * 2 + 1) {
        double expected = test->dry * test->in[t];
        for (size_t i = 0; i < test->tap_count; i++)
            if (test->taps[i].delay <= t)
                expected += test->wet * test->taps[i].gain * test->in[t - test->taps[i].delay];
        error += pow(test->out[t] - expected, 2);
        power += expected * expected;
    }
    if (!(error <= 1e-12 * power))
        fail_msg("%s, %zu taps: %.1f dB from %zu to %zu", test->reverb.kernels->name,
                 test->tap_count, 10 * log10(error / power), from, test->now);
}

TEST(direct_taps_follow_the_formula_at_any_block_size)
{
    static const size_t blocks[] = {64, 1, 12, 256, 0};
    for (size_t k = 0; jp_kernels_available(k); k++) {
        for (size_t b = 0; b < JP_COUNT(blocks); b++) {
            rig *test = make_rig(jp_kernels_available(k), b);
            add_taps(test, 1, 0, 0);
            add_taps(test, 4, 63, 65);
            add_taps(test, 8, 1, 9000);
            send_taps(test);
            play(test, 25000, blocks[b]);
            assert_int_equal(test->reverb.playing.partition_count, 0);
            assert_formula(test, 0);
            free_rig(test);
        }
    }
}

TEST(dense_taps_follow_the_formula_before_and_after_the_convolver_takes_over)
{
    static const int lengths[] = {40000, 12000, 1500};
    for (size_t k = 0; jp_kernels_available(k); k++) {
        rig *test = make_rig(jp_kernels_available(k), k);
        new_taps(test, 1500, 0, lengths[k % JP_COUNT(lengths)]);
        play(test, LENGTH, k ? 0 : 64);
        assert_true(test->reverb.convolver.ready);
        assert_formula(test, 0);
        free_rig(test);
    }
}

TEST(a_few_late_taps_stay_out_of_the_convolver)
{
    rig *test = make_rig(jp_kernels_choose(), 1);
    add_taps(test, 3, 30000, 50000);
    add_taps(test, 2000, 0, 2000);
    send_taps(test);
    play(test, LENGTH, 64);
    assert_int_equal(test->reverb.playing.count - test->reverb.playing.dense_end, 3);
    assert_formula(test, 0);
    free_rig(test);
}

TEST(the_most_taps_of_one_sign_on_a_constant_keep_their_accuracy)
{
    rig *test = make_rig(jp_kernels_choose(), 1);
    for (size_t i = 0; i < LENGTH; i++)
        test->in[i] = 0.7f;
    for (; test->tap_count < JP_MAX_TAPS; test->tap_count++)
        test->taps[test->tap_count] = (jp_tap){(uint32_t)test->tap_count % 200, 0.001f};
    send_taps(test);
    play(test, 512, 64);
    assert_near(test->out[500] / (0.7f * (1 + JP_MAX_TAPS * (double)0.001f)), 1, 3e-6);
    free_rig(test);
}

TEST(a_silent_line_gives_zeros_and_wakes_to_the_formula)
{
    static const size_t counts[] = {5, 3000};
    for (size_t c = 0; c < JP_COUNT(counts); c++) {
        rig *test = make_rig(jp_kernels_choose(), c);
        silence(test, 9984, 50021);
        new_taps(test, counts[c], 0, 6000);
        play(test, 49984, 64);
        assert_true(test->reverb.fast_until > 0);
        for (size_t t = 9984 + 6000 + 64; t < test->now; t++)
            assert_true(test->out[t] == 0);
        assert_formula(test, 9000);
        play(test, LENGTH, 64);
        assert_formula(test, 50000);
        free_rig(test);
    }
}

TEST(a_longer_tap_finds_sound_from_before_a_silence_at_its_own_time)
{
    rig *test = make_rig(jp_kernels_choose(), 1);
    silence(test, 1024, LENGTH);
    new_taps(test, 1, 10, 10);
    play(test, 6400, 64);
    new_taps(test, 1, 7000, 7000);
    play(test, 9600, 64);
    assert_formula(test, 6400);
    free_rig(test);
}

TEST(the_last_sample_before_a_silence_gets_its_last_echo)
{
    for (int delay = 127; delay <= 130; delay++) {
        for (size_t block = 32; block <= 64; block += 32) {
            rig *test = make_rig(jp_kernels_choose(), 1);
            silence(test, 64, LENGTH);
            new_taps(test, 1, delay, delay);
            play(test, 320, block);
            assert_formula(test, 0);
            free_rig(test);
        }
    }
}

TEST(clear_leaves_nothing_at_the_join_of_two_pages)
{
    for (size_t time = JP_LINE_PAGE - 70; time < JP_LINE_PAGE + 70; time += 35) {
        rig *test = make_rig(jp_kernels_choose(), 1);
        silence(test, time, LENGTH);
        new_taps(test, 1, 500, 500);
        play(test, time, 64);
        jp_reverb_clear(&test->reverb);
        play(test, time + 600, 64);
        for (size_t t = time + FADE; t < test->now; t++)
            assert_true(test->out[t] == 0);
        free_rig(test);
    }
}

TEST(an_unusable_sample_counts_as_zero)
{
    static const jp_sample unusable[] = {NAN, INFINITY, -INFINITY, 1e30f};
    for (size_t k = 0; jp_kernels_available(k); k++) {
        rig *test = make_rig(jp_kernels_available(k), k);
        new_taps(test, k % 2 ? 1500 : 3, 0, 1500);
        for (size_t i = 0; i < JP_COUNT(unusable); i++)
            test->in[2000 + 333 * i] = unusable[i];
        play(test, 6000, 64);
        for (size_t i = 0; i < JP_COUNT(unusable); i++)
            test->in[2000 + 333 * i] = 0;
        for (size_t t = 0; t < test->now; t++)
            assert_true(jp_is_finite(test->out[t]));
        assert_formula(test, 0);
        free_rig(test);
    }
}

static void change_something(rig *test)
{
    static const size_t counts[] = {0, 1, 7, 600, 2500};
    switch (jp_random_below(&test->random, 5)) {
    case 0:
        jp_reverb_set_dry(&test->reverb, test->dry = jp_random_between(&test->random, -1, 1));
        break;
    case 1:
        jp_reverb_set_wet(&test->reverb, test->wet = jp_random_between(&test->random, -1, 1));
        break;
    case 2:
        /* Between two silent samples, so that the sound after it is not faded in. */
        if (test->now > 0) {
            test->in[test->now] = 0;
            play(test, test->now + 1, 1);
        }
        jp_reverb_clear(&test->reverb);
        silence(test, 0, test->now);
        break;
    default:
        new_taps(test, counts[jp_random_below(&test->random, JP_COUNT(counts))], 0,
                 1 + jp_random_below(&test->random, RATE));
    }
}

TEST(soon_after_any_burst_of_changes_the_formula_holds_again)
{
    for (uint64_t seed = 0; seed < 6; seed++) {
        rig *test = make_rig(jp_kernels_choose(), seed);
        size_t block = seed % 2 * 64;
        while (test->now < LENGTH - 12000) {
            for (int left = jp_random_below(&test->random, 4); left >= 0; left--) {
                play(test, test->now + (size_t)jp_random_below(&test->random, FADE), block);
                change_something(test);
            }
            size_t settled = test->now + (size_t)2 * (FADE + 64);
            play(test, settled + 200 + (size_t)jp_random_below(&test->random, 9000), block);
            assert_formula(test, settled);
        }
        free_rig(test);
    }
}

TEST(a_line_that_grows_keeps_its_past_and_has_no_step_at_its_far_end)
{
    for (size_t change = 16000; change < 21000; change += 1237) {
        rig *test = make_rig(jp_kernels_choose(), 1);
        for (size_t i = 0; i < LENGTH; i++)
            test->in[i] = (jp_sample)(1 + 0.1 * sin((double)i / 50));
        jp_reverb_set_dry(&test->reverb, test->dry = 0);
        play(test, change, 64);
        test->taps[test->tap_count++] = (jp_tap){30000, 1};
        send_taps(test);
        play(test, LENGTH, 64);
        assert_formula(test, change + 30000 - RATE);
        for (size_t t = 1; t < LENGTH; t++)
            assert_near(test->out[t], test->out[t - 1], 1.3 / FADE);
        free_rig(test);
    }
}

TEST(a_room_of_any_length_has_the_same_energy_and_ends_in_time)
{
    static const double decays[] = {JP_MIN_ROOM_MS, 137, 1000, 2500, JP_MAX_TAP_MS};
    for (size_t d = 0; d < JP_COUNT(decays); d++) {
        jp_tap_set set;
        assert_true(jp_room_make(&set, (jp_room){decays[d], d}, RATE));
        double energy = 0;
        for (size_t i = 0; i < set.count; i++)
            energy += pow(set.taps[i].gain, 2);
        assert_near(energy, JP_ROOM_ENERGY, 1e-4);
        assert_in_range(set.longest, jp_nearest_sample(0.98 * decays[d], RATE),
                        jp_nearest_sample(decays[d], RATE));
        jp_tap_set_free(&set);
    }
}

TEST(a_room_is_drawn_again_at_a_new_rate)
{
    const jp_room room = {700, 3};
    jp_reverb reverb;
    jp_tap_set expected;
    assert_true(jp_reverb_init(&reverb, jp_kernels_choose(), RATE));
    assert_true(jp_reverb_set_room(&reverb, room) && jp_reverb_set_rate(&reverb, 2 * RATE));
    assert_true(jp_room_make(&expected, room, 2 * RATE));
    assert_int_equal(reverb.waiting.count, expected.count);
    assert_memory_equal(reverb.waiting.taps, expected.taps, expected.count * sizeof(jp_tap));
    jp_tap_set_free(&expected);
    jp_reverb_free(&reverb);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(direct_taps_follow_the_formula_at_any_block_size),
        cmocka_unit_test(dense_taps_follow_the_formula_before_and_after_the_convolver_takes_over),
        cmocka_unit_test(a_few_late_taps_stay_out_of_the_convolver),
        cmocka_unit_test(the_most_taps_of_one_sign_on_a_constant_keep_their_accuracy),
        cmocka_unit_test(a_silent_line_gives_zeros_and_wakes_to_the_formula),
        cmocka_unit_test(a_longer_tap_finds_sound_from_before_a_silence_at_its_own_time),
        cmocka_unit_test(the_last_sample_before_a_silence_gets_its_last_echo),
        cmocka_unit_test(clear_leaves_nothing_at_the_join_of_two_pages),
        cmocka_unit_test(an_unusable_sample_counts_as_zero),
        cmocka_unit_test(soon_after_any_burst_of_changes_the_formula_holds_again),
        cmocka_unit_test(a_line_that_grows_keeps_its_past_and_has_no_step_at_its_far_end),
        cmocka_unit_test(a_room_is_drawn_again_at_a_new_rate),
        cmocka_unit_test(a_room_of_any_length_has_the_same_energy_and_ends_in_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
