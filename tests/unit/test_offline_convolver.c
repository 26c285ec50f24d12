/* The offline convolver against its formula in double precision, on every kernel set. */
#include "support/unit.h"

#include <stdlib.h>

#include "base/random.h"
#include "dsp/offline_convolver.h"

enum { TAP_COUNT = 12, BLOCK_COUNT = 3 };

static void check_echoes(const jp_kernels *kernels, size_t longest)
{
    jp_random random = {longest};
    jp_tap taps[TAP_COUNT];
    for (size_t i = 0; i < TAP_COUNT; i++)
        taps[i] = (jp_tap){i ? (uint32_t)jp_random_below(&random, (int)longest + 1) : longest,
                           (float)jp_random_between(&random, -1, 1)};
    jp_offline_convolver convolver;
    jp_tap_set set = {.taps = taps, .count = TAP_COUNT, .longest = longest};
    assert_true(jp_offline_convolver_init(&convolver, kernels, &set));
    size_t length = BLOCK_COUNT * convolver.block_size;
    float *in = malloc(length * sizeof *in), *out = malloc(length * sizeof *out);
    for (size_t t = 0; t < length; t++)
        out[t] = in[t] = (float)jp_random_between(&random, -1, 1);
    for (size_t t = 0; t < length; t += convolver.block_size)
        jp_offline_convolver_process(&convolver, out + t);
    for (size_t t = 0; t < length; t++) {
        double expected = in[t];
        for (size_t i = 0; i < TAP_COUNT; i++)
            expected += t >= taps[i].delay ? (double)taps[i].gain * in[t - taps[i].delay] : 0;
        assert_near(out[t], expected, 1e-5);
    }
    free(in);
    free(out);
    jp_offline_convolver_free(&convolver);
}

/* The sizes of these FFTs are both odd and even powers of two. */
TEST(the_output_follows_the_formula_across_blocks)
{
    static const size_t delays[] = {0, 1, 1365, 1366, 5000};
    for (size_t set = 0; jp_kernels_available(set); set++)
        for (size_t i = 0; i < sizeof delays / sizeof *delays; i++)
            check_echoes(jp_kernels_available(set), delays[i]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_output_follows_the_formula_across_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
