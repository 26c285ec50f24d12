#include <complex.h>

#include "analysis/frames.h"
#include "analysis/vectors.h"
#include "base/number.h"
#include "support/unit.h"

static float samples[JP_MAX_FRAME_SIZE];

static double hann(size_t t, size_t length)
{
    return pow(sin(JP_PI * (double)t / (double)length), 2);
}

static double complex hann_dft(const jp_frames *frames, const jp_sound *sound, ptrdiff_t centre,
                               size_t k)
{
    double complex sum = 0;
    ptrdiff_t first = centre - (ptrdiff_t)frames->length / 2;
    for (size_t t = 0; t < frames->length; t++)
        sum += jp_sound_at(sound, first + (ptrdiff_t)t) * hann(t, frames->length) *
               cexp(-2 * I * JP_PI * (double)(k * t % frames->size) / (double)frames->size);
    return sum;
}

static void fill_samples(void)
{
    for (size_t t = 0; t < JP_COUNT(samples); t++)
        samples[t] = (float)cos(0.7 * (double)(t * t % 1009));
}

TEST(a_frame_of_any_size_has_the_bins_of_the_formula)
{
    fill_samples();
    for (size_t size = jp_fft_size_for(1); size <= JP_MAX_FRAME_SIZE; size *= 2) {
        jp_job job = {0};
        jp_frames frames;
        size_t length = size - size % 3;
        assert_true(jp_frames_init(&frames, &job, length, size));
        jp_sound sound = {samples, length, 1};
        ptrdiff_t centre = (ptrdiff_t)length / 2;
        jp_frames_transform(&frames, &sound, centre);
        for (size_t k = 0; k <= size / 2; k += size > 512 ? size / 64 + 1 : 1) {
            double complex found = frames.spectrum.re[k] + I * frames.spectrum.im[k];
            assert_near(cabs(found - hann_dft(&frames, &sound, centre, k)), 0,
                        1e-6 * sqrt((double)size));
        }
        jp_job_free(&job);
    }
}

TEST(a_frame_is_silent_where_it_lies_outside_the_sound)
{
    enum { SIZE = 32 };
    fill_samples();
    for (size_t length = SIZE - 3; length <= SIZE; length++) {
        jp_job job = {0};
        jp_frames frames;
        assert_true(jp_frames_init(&frames, &job, length, SIZE));
        for (size_t count = 0; count < 45; count += 11)
            for (ptrdiff_t centre = -SIZE; centre < 45 + SIZE; centre++) {
                float power[SIZE / 2 + 1];
                jp_sound sound = {samples + SIZE, count, 1};
                jp_frames_power(&frames, &sound, centre, power);
                for (size_t k = 0; k <= SIZE / 2; k++)
                    assert_near(sqrtf(power[k]), cabs(hann_dft(&frames, &sound, centre, k)), 1e-5);
            }
        jp_job_free(&job);
    }
}

/* The mean square of a Hann window is 3/8, and that of a Blackman window 0.3046. */
TEST(a_window_has_the_energy_of_its_formula)
{
    enum { LENGTH = 1000 };
    jp_job job = {0};
    jp_frames frames;
    assert_true(jp_frames_init(&frames, &job, LENGTH, 1024));
    assert_near(jp_frames_window_energy(&frames, 0), 0.375 * LENGTH, 1e-3);
    jp_frames_use_blackman(&frames);
    assert_near(jp_frames_window_energy(&frames, 0), 0.3046 * LENGTH, 1e-3);
    assert_near(jp_frames_window_energy(&frames, LENGTH / 2), (0.3046 * LENGTH + 1) / 2, 1e-3);
    jp_job_free(&job);
}

TEST(the_vectorised_logarithm_is_as_exact_as_a_float)
{
    for (int step = -6000; step <= 6000; step++) {
        double value = (float)pow(1.0137, step);
        assert_near(jp_log((float)value), log(value), 2e-7 * fmax(1, fabs(log(value))));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_frame_of_any_size_has_the_bins_of_the_formula),
        cmocka_unit_test(a_frame_is_silent_where_it_lies_outside_the_sound),
        cmocka_unit_test(a_window_has_the_energy_of_its_formula),
        cmocka_unit_test(the_vectorised_logarithm_is_as_exact_as_a_float),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
