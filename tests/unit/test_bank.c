#include <string.h>

#include "base/number.h"
#include "base/random.h"
#include "dsp/bank.h"
#include "support/unit.h"

enum { MAX_PARTIALS = 256, KNOTS = 3 };

static jp_bank started(const jp_kernels *kernels, const jp_partial *partials, size_t count)
{
    jp_bank bank;
    assert_true(jp_bank_init(&bank));
    for (size_t k = 0; k < count; k++)
        jp_bank_add(&bank, partials[k]);
    jp_bank_start(&bank, kernels);
    return bank;
}

static double formula(jp_partial partial, double n)
{
    return partial.level * exp(-partial.decay * n) *
           cos(2 * JP_PI * (partial.phase + partial.frequency * n));
}

/* The error in the last `compared` frames. `gains`, if given, ramp every frame alike. */
static double bank_error_db(jp_bank bank, const jp_kernels *kernels, const jp_partial *partials,
                            const float *const *gains, int frames, int compared)
{
    size_t count = bank.count;
    if (gains)
        jp_bank_select(&bank, kernels, gains);
    double error = 0, power = 0;
    for (int i = 0; i < frames; i++) {
        float frame[JP_FRAME];
        if (gains)
            jp_bank_render_ramped(&bank, kernels, gains, frame);
        else
            jp_bank_render(&bank, kernels, frame);
        for (int t = 0; t < JP_FRAME && i >= frames - compared; t++) {
            int half = t / 32;
            double expected = 0, share = t % 32 / 32.0;
            for (size_t k = 0; k < count; k++)
                expected += formula(partials[k], (double)i * JP_FRAME + t) *
                            (gains ? gains[half][k] * (1 - share) + gains[half + 1][k] * share : 1);
            error += pow(frame[t] - expected, 2);
            power += pow(expected, 2);
        }
    }
    jp_bank_free(&bank);
    return 10 * log10(error / power);
}

static double error_db(const jp_kernels *kernels, const jp_partial *partials, size_t count,
                       const float *const *gains, int frames, int compared)
{
    return bank_error_db(started(kernels, partials, count), kernels, partials, gains, frames,
                         compared);
}

static jp_partial random_partial(jp_random *random, double fastest_decay)
{
    jp_partial partial;
    partial.level = jp_random_between(random, -1, 1);
    partial.frequency = jp_random_between(random, -0.5, 0.5);
    partial.phase = jp_random_between(random, -3, 3);
    partial.decay = fastest_decay * pow(jp_random_between(random, 0, 1), 6);
    return partial;
}

TEST(random_banks_match_the_formula)
{
    static const size_t counts[] = {1, 5, 8, 9, 63, 64, 65, 200};
    jp_random random = {1};
    jp_partial steady[MAX_PARTIALS], decaying[MAX_PARTIALS];
    float rows[KNOTS][MAX_PARTIALS];
    for (size_t k = 0; k < MAX_PARTIALS; k++) {
        steady[k] = random_partial(&random, 0);
        decaying[k] = random_partial(&random, 0.2);
        for (int knot = 0; knot < KNOTS; knot++)
            rows[knot][k] = k % 7 > 3 ? 0 : (float)jp_random_between(&random, 0, 1);
    }
    const float *gains[] = {rows[0], rows[1], rows[2]};
    for (size_t set = 0; jp_kernels_available(set); set++) {
        const jp_kernels *kernels = jp_kernels_available(set);
        for (size_t i = 0; i < JP_COUNT(counts); i++) {
            assert_true(error_db(kernels, steady, counts[i], NULL, 4, 4) < -125);
            assert_true(error_db(kernels, steady, counts[i], gains, 4, 4) < -125);
            assert_true(error_db(kernels, decaying, counts[i], NULL, 12, 12) < -125);
        }
    }
}

/* Two runs of ratios each rise out of the band, as a timbre's harmonics and other partials do.
   The storage starts as NaN, so a table that is read without being made spoils the sum. */
TEST(banks_tuned_to_ratios_match_the_formula_under_the_band_limit)
{
    static const size_t counts[] = {1, 3, 44, 64, 81, 131, 200};
    const double frequency = 0.011, level = 0.7;
    jp_random random = {2};
    float ratios[MAX_PARTIALS], phases[MAX_PARTIALS], rows[KNOTS][MAX_PARTIALS];
    for (size_t k = 0; k < MAX_PARTIALS; k++) {
        ratios[k] = (float)jp_random_between(&random, 1, 2) + (float)(k % 128);
        phases[k] = (float)jp_random_between(&random, -1, 1);
        for (int knot = 0; knot < KNOTS; knot++)
            rows[knot][k] =
                k % 7 > 3 + (size_t)knot % 2 ? 0 : (float)jp_random_between(&random, 0, 1);
    }
    for (size_t i = 0; i < 2 * JP_COUNT(counts); i++) {
        size_t count = counts[i / 2];
        double sample = i % 2 ? 123456.7 : 0;
        jp_partial partials[MAX_PARTIALS];
        for (size_t k = 0; k < count; k++) {
            double own = ratios[k] * frequency;
            partials[k] = (jp_partial){level * jp_clamp((0.5 - own) / 0.05, 0, 1), own,
                                       phases[k] + own * sample, 0};
        }
        for (size_t set = 0; jp_kernels_available(set); set++) {
            const jp_kernels *kernels = jp_kernels_available(set);
            jp_bank bank;
            assert_true(jp_bank_init(&bank));
            memset(bank.rotors, 0xff, sizeof(jp_partial_table[2 * MAX_PARTIALS]));
            jp_bank_start_ramped(
                &bank, kernels,
                &(jp_partial_ratios){count, ratios, phases, level, frequency, sample});
            assert_true(bank_error_db(bank, kernels, partials,
                                      (const float *[]){rows[0], rows[1], rows[2]}, 4, 4) < -125);
        }
    }
}

TEST(the_lowest_note_with_256_harmonics_matches)
{
    jp_partial partials[MAX_PARTIALS];
    for (size_t k = 0; k < MAX_PARTIALS; k++)
        partials[k] = (jp_partial){.level = 1, .frequency = 27.5 / 48000 * (double)(k + 1)};
    for (size_t set = 0; jp_kernels_available(set); set++)
        assert_true(error_db(jp_kernels_available(set), partials, MAX_PARTIALS, NULL, 30, 30) <
                    -120);
}

TEST(a_minute_brings_no_drift)
{
    const jp_partial partials[] = {{1, 0.4999, 0, 0}, {1, 1e-4, 0.3, 0}, {1, 0.1234, 0, 0}};
    for (size_t set = 0; jp_kernels_available(set); set++)
        assert_true(error_db(jp_kernels_available(set), partials, 3, NULL, 45000, 10) < -125);
}

TEST(decayed_partials_leave_the_bank)
{
    const jp_partial partials[] = {{1, 0.1, 0, 0.5}, {1, 0.2, 0, 0}, {1, 0.3, 0, 0.01}};
    const jp_kernels *kernels = jp_kernels_available(0);
    jp_bank bank = started(kernels, partials, 3);
    float frame[JP_FRAME];
    for (int i = 0; i < 64; i++)
        jp_bank_render(&bank, kernels, frame);
    assert_int_equal(bank.count, 1);
    assert_near(frame[1], formula(partials[1], 63 * JP_FRAME + 1), 1e-6);
    jp_bank_free(&bank);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_banks_match_the_formula),
        cmocka_unit_test(banks_tuned_to_ratios_match_the_formula_under_the_band_limit),
        cmocka_unit_test(the_lowest_note_with_256_harmonics_matches),
        cmocka_unit_test(a_minute_brings_no_drift),
        cmocka_unit_test(decayed_partials_leave_the_bank),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
