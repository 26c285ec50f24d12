#include <complex.h>

#include "analysis/frames.h"
#include "analysis/vectors.h"
#include "base/number.h"
#include "support/unit.h"

static float samples[JP_MAX_FRAME_SIZE];

static double complex hann_dft(size_t length, size_t size, size_t k)
{
    double complex sum = 0;
    for (size_t t = 0; t < length; t++)
        sum += samples[t] * pow(sin(JP_PI * (double)t / (double)length), 2) *
               cexp(-2 * I * JP_PI * (double)(k * t % size) / (double)size);
    return sum;
}

TEST(a_frame_of_any_size_has_the_bins_of_the_formula)
{
    for (size_t t = 0; t < JP_COUNT(samples); t++)
        samples[t] = (float)sin(0.7 * (double)(t * t % 1009));
    for (size_t size = jp_fft_size_for(1); size <= JP_MAX_FRAME_SIZE; size *= 2) {
        jp_job job = {0};
        jp_frames frames;
        size_t length = size - size % 3;
        assert_true(jp_frames_init(&frames, &job, length, size));
        jp_frames_transform(&frames, &(jp_sound){samples, length, 1}, (ptrdiff_t)length / 2);
        for (size_t k = 0; k <= size / 2; k += size > 512 ? size / 64 + 1 : 1) {
            double complex found = frames.spectrum.re[k] + I * frames.spectrum.im[k];
            assert_near(cabs(found - hann_dft(length, size, k)), 0, 1e-6 * sqrt((double)size));
        }
        jp_job_free(&job);
    }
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
        cmocka_unit_test(the_vectorised_logarithm_is_as_exact_as_a_float),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
