#include "base/pitch.h"
#include "support/unit.h"

TEST(tonics_lie_where_jianpu_ly_puts_them)
{
    static const struct {
        const char *name;
        int midi;
    } cases[] = {{"C", 60},  {"Db", 61}, {"F#", 66}, {"Gb", 54}, {"G", 55},
                 {"Cb", 59}, {"bB", 58}, {"#F", 66}, {"g", 55},  {"b", 59},
                 {"bb", 58}, {"♭E", 63}, {"G4", 67}, {"b4", 71}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        int key = 0;
        assert_true(jp_parse_tonic(cases[i].name, &key));
        assert_int_equal(key + JP_KEY_TO_MIDI, cases[i].midi);
    }
}

TEST(other_words_are_not_tonics)
{
    static const char *const words[] = {"", "H", "#", "C##", "#Cb", "C44", "C0", "A9", "Dm"};
    int key = 0;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        assert_false(jp_parse_tonic(words[i], &key));
    assert_false(jp_parse_note_name("C", &key));
}

TEST(every_key_survives_being_named)
{
    for (int key = 1; key <= JP_MAX_KEY; key++) {
        char text[JP_PITCH_TEXT_SIZE];
        int as_note = 0, as_tonic = 0;
        jp_format_note_name(key, text);
        assert_true(jp_parse_note_name(text, &as_note));
        jp_format_tonic(key, text);
        assert_true(jp_parse_tonic(text, &as_tonic));
        assert_int_equal(as_note, key);
        assert_int_equal(as_tonic, key);
        assert_near(jp_hz_to_key(jp_key_to_hz(key, 415), 415), key, 1e-9);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tonics_lie_where_jianpu_ly_puts_them),
        cmocka_unit_test(other_words_are_not_tonics),
        cmocka_unit_test(every_key_survives_being_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
