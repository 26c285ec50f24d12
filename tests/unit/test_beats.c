#include "base/number.h"
#include "base/random.h"
#include "score/beats.h"
#include "support/unit.h"

static void assert_beats(jp_beats beats, int64_t numerator, int64_t denominator)
{
    assert_int_equal(beats.numerator, numerator);
    assert_int_equal(beats.denominator, denominator);
}

static jp_beats random_beats(jp_random *random, int bits)
{
    int64_t numerator = (int64_t)(jp_random_bits(random) >> (64 - bits));
    int64_t denominator = (int64_t)(jp_random_bits(random) >> (64 - bits)) | 1;
    return jp_beats_of(jp_random_below(random, 2) ? numerator : -numerator, denominator);
}

TEST(fractions_come_in_lowest_terms)
{
    assert_beats(jp_beats_of(6, -8), -3, 4);
    assert_beats(jp_beats_of(0, 7), 0, 1);
    assert_beats(jp_beats_of(462, 1071), 22, 51);
    assert_beats(jp_beats_of(1, 0), 0, 1);
    assert_beats(jp_beats_add((jp_beats){1, 6}, (jp_beats){1, 3}), 1, 2);
    assert_beats(jp_beats_divide((jp_beats){3, 4}, (jp_beats){-9, 2}), -1, 6);
    assert_int_equal(jp_beats_floor((jp_beats){-1, 3}), -1);
}

TEST(the_nearest_fraction_is_the_simplest)
{
    assert_beats(jp_beats_near(0.333, 1e-3), 1, 3);
    assert_beats(jp_beats_near(0.333, 1e-9), 333, 1000);
    assert_beats(jp_beats_near(-JP_PI, 1e-6), -355, 113);
    assert_beats(jp_beats_near(0.375, 0), 3, 8);
    assert_beats(jp_beats_near(1e-300, 0), 0, 1);
    assert_beats(jp_beats_near(NAN, 1), 0, 1);
    assert_beats(jp_beats_near(INFINITY, 0), INT64_C(1) << 53, 1);
}

TEST(arithmetic_is_exact_while_it_fits)
{
    jp_random random = {1};
    for (int i = 0; i < 20000; i++) {
        jp_beats a = random_beats(&random, 1 + i % 15), b = random_beats(&random, 15);
        assert_beats(jp_beats_subtract(jp_beats_add(a, b), b), a.numerator, a.denominator);
        if (b.numerator)
            assert_beats(jp_beats_divide(jp_beats_multiply(a, b), b), a.numerator, a.denominator);
    }
}

TEST(what_does_not_fit_is_rounded)
{
    jp_random random = {2};
    for (int i = 0; i < 20000; i++) {
        jp_beats a = random_beats(&random, 62), b = random_beats(&random, 62);
        double x = jp_beats_value(a), y = jp_beats_value(b);
        assert_near(jp_beats_value(jp_beats_add(a, b)), x + y, 1e-12 * (fabs(x) + fabs(y)));
        assert_near(jp_beats_value(jp_beats_multiply(a, b)), x * y, 1e-12 * fabs(x * y));
        assert_int_equal(jp_beats_compare(a, b), (x > y) - (x < y));
    }
}

TEST(order_is_exact_where_doubles_see_no_difference)
{
    const int64_t big = INT64_MAX - 2;
    jp_beats less = {big, big + 1}, more = {big + 1, big + 2};
    assert_int_equal(jp_beats_compare(less, more), -1);
    assert_int_equal(jp_beats_compare(more, less), 1);
    assert_int_equal(jp_beats_compare(more, more), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fractions_come_in_lowest_terms),
        cmocka_unit_test(the_nearest_fraction_is_the_simplest),
        cmocka_unit_test(arithmetic_is_exact_while_it_fits),
        cmocka_unit_test(what_does_not_fit_is_rounded),
        cmocka_unit_test(order_is_exact_where_doubles_see_no_difference),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
