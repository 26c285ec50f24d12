/* The instruments of General MIDI's programs. tests/pd/test_score_gestures.py tries the names. */
#include "base/number.h"
#include "score/instruments.h"
#include "support/unit.h"

/* The programs count from 1 here, as in the General MIDI list. */
TEST(a_program_gives_the_nearest_timbre)
{
    static const struct {
        int program;
        const char *timbre;
    } CASES[] = {{1, "piano"},       {16, "dulcimer"}, {20, "organ"},  {25, "guitar"},
                 {41, "violin"},     {47, "harp"},     {48, "drum"},   {53, "voice"},
                 {74, "flute"},      {108, "guzheng"}, {111, "erhu"},  {112, "shanai"},
                 {116, "woodblock"}, {117, "drum"},    {120, "cymbal"}};
    for (size_t i = 0; i < JP_COUNT(CASES); i++)
        assert_string_equal(jp_instrument_timbre(jp_instrument_of_program(CASES[i].program - 1)),
                            CASES[i].timbre);
}

TEST(a_sound_effect_is_no_instrument)
{
    assert_int_equal(jp_instrument_of_program(120), JP_NO_INSTRUMENT);
    assert_int_equal(jp_instrument_of_program(-1), JP_NO_INSTRUMENT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_program_gives_the_nearest_timbre),
        cmocka_unit_test(a_sound_effect_is_no_instrument),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
