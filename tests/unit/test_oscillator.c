#include "base/random.h"
#include "dsp/band_limit.h"
#include "dsp/oscillator.h"
#include "support/unit.h"

enum { RATE = 44100, MAX_BLOCK = 150 };

/* The formula, one sample at a time. */
typedef struct {
    double phase, glided, glide_samples;
    double from[JP_MAX_HARMONICS], to[JP_MAX_HARMONICS];
    int count;
} model;

static double model_level(const model *m, int index)
{
    double share = m->glided < m->glide_samples ? m->glided / m->glide_samples : 1;
    return m->from[index] + share * (m->to[index] - m->from[index]);
}

static double model_sample(model *m, double hz)
{
    double sum = 0;
    for (int h = 1; h <= m->count && h * fabs(hz) < RATE / 2.0; h++)
        sum += model_level(m, h - 1) * jp_band_limit(h * hz / RATE) * cos(2 * JP_PI * h * m->phase);
    m->phase = remainder(m->phase + hz / RATE, 1);
    m->glided++;
    return sum;
}

/* Their power sums to about 1 / 3. */
static void change_amplitudes(jp_oscillator *oscillator, model *m, jp_random *random, double ms)
{
    static const int counts[] = {1, 7, 8, 9, 17, 25, 26, 127, 128, 129, 300, JP_MAX_HARMONICS};
    int count = counts[jp_random_below(random, JP_COUNT(counts))];
    for (int i = 0; i < JP_MAX_HARMONICS; i++) {
        m->from[i] = model_level(m, i);
        m->to[i] = i < count ? jp_random_between(random, -1, 1) / sqrt(count) : 0;
        if (m->from[i] != 0 || m->to[i] != 0)
            m->count = i + 1;
    }
    m->glided = 0;
    m->glide_samples = ms * RATE / 1000;
    assert_true(jp_oscillator_set_amplitudes(oscillator, m->to, count, false, ms));
}

static void play_at_random(const jp_kernels *kernels, jp_random *random)
{
    jp_oscillator oscillator;
    model m = {0};
    jp_oscillator_init(&oscillator, kernels);
    jp_oscillator_set_rate(&oscillator, RATE);
    change_amplitudes(&oscillator, &m, random, 0);
    double hz = 20, wobble = 0;
    for (int round = 0; round < 600; round++) {
        int choice = jp_random_below(random, 24);
        if (choice == 0)
            change_amplitudes(&oscillator, &m, random, jp_random_between(random, 1, 20));
        if (choice == 1 || choice == 2) {
            hz = exp(jp_random_between(random, 2.5, 11)) * (jp_random_below(random, 2) ? 1 : -1);
            wobble = choice == 1 ? 0 : exp(jp_random_between(random, -6, 1));
        }
        jp_sample signal[MAX_BLOCK];
        double expected[MAX_BLOCK];
        size_t count = 1 + (size_t)jp_random_below(random, MAX_BLOCK);
        for (size_t i = 0; i < count; i++) {
            signal[i] = (jp_sample)(hz * (1 + wobble * jp_random_between(random, -1, 1)));
            expected[i] = model_sample(&m, signal[i]);
        }
        jp_oscillator_render(&oscillator, signal, signal, count);
        for (size_t i = 0; i < count; i++)
            assert_near(signal[i], expected[i], 3e-6);
    }
    jp_oscillator_free(&oscillator);
}

TEST(any_frequencies_amplitudes_and_blocks_give_the_formula_on_every_kernel)
{
    for (size_t set = 0; jp_kernels_available(set); set++)
        play_at_random(jp_kernels_available(set), &(jp_random){set});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_frequencies_amplitudes_and_blocks_give_the_formula_on_every_kernel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
