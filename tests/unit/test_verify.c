/* analysis/verify, on sums of sines whose notes are known. */
#include "analysis/verify/goertzel.h"
#include "analysis/verify/verify.h"
#include "base/number.h"
#include "base/random.h"
#include "support/unit.h"

enum { RATE = 4000, SAMPLES = 3 * RATE, NOTES = 4 };

static void play(float *samples, const jp_expected_note *note)
{
    for (int t = (int)(note->start * RATE); t < note->end * RATE && t < SAMPLES; t++)
        for (int number = 1; number <= 3; number++)
            samples[t] +=
                (float)(note->volume / number * sin(2 * JP_PI * number * note->hz * t / RATE));
}

static void verify(const float *samples, const jp_expected_note *notes, double cents,
                   double seconds, jp_note_verdict *verdicts)
{
    jp_sound sound = {samples, SAMPLES, RATE};
    jp_job job = {0};
    jp_add_verification(&job, &(jp_verification){&sound, notes, NOTES, cents, seconds, verdicts},
                        1);
    assert_true(jp_job_advance(&job, 1));
    jp_job_free(&job);
}

static void a_sine_peaks_at_its_frequency_and_amplitude(void **state)
{
    (void)state;
    float samples[SAMPLES] = {0};
    play(samples, &(jp_expected_note){0, 1, 201, 0.5, 1});
    jp_window_spectrum spectrum;
    jp_measure_window(&(jp_sound){samples, SAMPLES, RATE}, 0.1, 0.2, 1000, &spectrum);
    assert_float_equal(jp_window_peak_hz(&spectrum, 80), 201, 0.02);
    assert_float_equal(spectrum.amplitudes[80], 0.5 * 0.974, 0.002); /* Hann, 0.2 / length off */
}

static void errors_are_measured_in_cents_and_seconds(void **state)
{
    (void)state;
    jp_expected_note notes[NOTES];
    jp_note_verdict verdicts[NOTES];
    float samples[SAMPLES] = {0};
    for (int i = 0; i < NOTES; i++) {
        jp_expected_note played = notes[i] =
            (jp_expected_note){0.7 * i, 0.7 * i + 0.5, jp_shift_by_cents(220, 300 * i), 0.3, 1};
        played.hz = jp_shift_by_cents(played.hz, i == 1 ? 35 : 20);
        played.start += i == 2 ? 0.06 : 0.03;
        play(samples, &played);
    }
    verify(samples, notes, 25, 0.04, verdicts);
    assert_int_equal(verdicts[0].finding, JP_NOTE_IS_RIGHT);
    assert_int_equal(verdicts[1].finding, JP_NOTE_IS_OUT_OF_TUNE);
    assert_float_equal(verdicts[1].error, 35, 1);
    assert_int_equal(verdicts[2].finding, JP_NOTE_IS_OUT_OF_TIME);
    assert_float_equal(verdicts[2].error, 0.06, 0.005);
    assert_int_equal(verdicts[3].finding, JP_NOTE_IS_RIGHT);
}

/* The sanitizers also watch the bounds here, with notes of any pitch and length. */
static void no_note_is_right_in_silence_and_any_sound_is_safe(void **state)
{
    (void)state;
    jp_random random = {1};
    for (int round = 0; round < 60; round++) {
        jp_expected_note notes[NOTES];
        jp_note_verdict verdicts[NOTES];
        float samples[SAMPLES] = {0};
        double start = 0;
        for (int i = 0; i < NOTES; i++) {
            start += jp_random_below(&random, 2) * jp_random_between(&random, 0, 1.2);
            notes[i] =
                (jp_expected_note){start, start + exp2(jp_random_between(&random, -6, 2)),
                                   exp2(jp_random_between(&random, 4.7, 11.5)), 0.5, 1 + i % 2};
            if (round % 3)
                play(samples, &notes[i]);
        }
        verify(samples, notes, round % 2 ? 100 : 1, round % 4 < 2 ? 1 : 0.001, verdicts);
        for (int i = 0; round % 3 == 0 && i < NOTES; i++)
            assert_int_not_equal(verdicts[i].finding, JP_NOTE_IS_RIGHT);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sine_peaks_at_its_frequency_and_amplitude),
        cmocka_unit_test(errors_are_measured_in_cents_and_seconds),
        cmocka_unit_test(no_note_is_right_in_silence_and_any_sound_is_safe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
