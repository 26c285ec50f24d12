#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "base/decimal.h"
#include "base/number.h"
#include "base/random.h"
#include "support/unit.h"

TEST(a_number_ends_where_its_form_does)
{
    static const struct {
        const char *text, *rest;
        double value;
    } cases[] = {{"-1.5", "", -1.5},
                 {"+2x", "x", 2},
                 {".5.", ".", 0.5},
                 {"3.", "", 3},
                 {"1e-3", "", 1e-3},
                 {"1e", "e", 1},
                 {"0x10", "x10", 0},
                 {"1,5", ",5", 1},
                 {"0.00120", "", 0.0012},
                 {"1e-99999999999", "", 0},
                 {"100000000000000000000000000000000000000000000000000.5", "", 1e50}};
    for (size_t i = 0; i < JP_COUNT(cases); i++) {
        const char *place = cases[i].text;
        double value = -7;
        assert_true(jp_parse_decimal(&place, &value));
        assert_near(value, cases[i].value, 0);
        assert_string_equal(place, cases[i].rest);
    }
}

TEST(what_is_no_finite_number_changes_nothing)
{
    static const char *const texts[] = {"", "-", ".", "e5", "nan", "inf", " 1", "1e999"};
    for (size_t i = 0; i < JP_COUNT(texts); i++) {
        const char *place = texts[i];
        double value = -7;
        assert_false(jp_parse_decimal(&place, &value));
        assert_true(place == texts[i] && value == -7);
    }
}

TEST(any_printed_number_reads_as_strtod_reads_it)
{
    jp_random random = {1};
    for (int i = 0; i < 20000; i++) {
        char text[JP_DECIMAL_TEXT_SIZE];
        double value = jp_random_between(&random, -1, 1) * pow(10, i % 41 - 20);
        const char *place = jp_format_decimal(value, 1 + i % 17, text);
        assert_true(jp_parse_decimal(&place, &value));
        assert_near(value, strtod(text, NULL), 0);
    }
}

TEST(a_locale_with_decimal_commas_changes_nothing)
{
    if (!setlocale(LC_NUMERIC, "de_DE.UTF-8"))
        skip();
    char text[JP_DECIMAL_TEXT_SIZE];
    const char *place = "1.5e30";
    double value = 0;
    assert_true(jp_parse_decimal(&place, &value));
    assert_string_equal(jp_format_decimal(value, 6, text), "1.5e+30");
    setlocale(LC_NUMERIC, "C");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_number_ends_where_its_form_does),
        cmocka_unit_test(what_is_no_finite_number_changes_nothing),
        cmocka_unit_test(any_printed_number_reads_as_strtod_reads_it),
        cmocka_unit_test(a_locale_with_decimal_commas_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
