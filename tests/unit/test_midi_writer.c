#include <string.h>

#include "base/number.h"
#include "score/writers/writers.h"
#include "support/unit.h"

static bool holds(const jp_buffer *file, const char *bytes, size_t size)
{
    for (size_t i = 0; i + size <= file->size; i++)
        if (memcmp(file->bytes + i, bytes, size) == 0)
            return true;
    return false;
}

TEST(a_metre_that_midi_lacks_keeps_its_length_and_gives_a_warning)
{
    static const struct {
        int count, unit;
        const char *event, *words;
    } cases[] = {{3, 6, "\xff\x58\4\2\2", "3/6, so it is written as 2/4"},
                 {4, 3, "\xff\x58\4\x55\6", "4/3, so it is written as 85/64"},
                 {300, 4, "MTrk", "300/4, so it is left out"}};
    for (size_t i = 0; i < JP_COUNT(cases); i++) {
        static jp_diagnostics diagnostics;
        diagnostics.warning_count = 0;
        jp_score score = {.length = {0, 1}};
        jp_note note = {.start = {0, 1}, .length = {1, 1}, .key = 40, .volume = 1, .part = 1};
        jp_bar_run run = {{0, 1},
                          jp_beats_of(4 * (int64_t)cases[i].count, cases[i].unit),
                          1,
                          cases[i].count,
                          cases[i].unit};
        jp_buffer file = {0};
        assert_true(jp_score_add_note(&score, &note, &diagnostics.error) &&
                    jp_score_add_bar_run(&score, &run, &diagnostics.error) &&
                    jp_score_finish(&score, &diagnostics.error) &&
                    jp_score_write_midi(&score, &file, &diagnostics));
        assert_true(holds(&file, cases[i].event, strlen(cases[i].event)));
        assert_int_equal(diagnostics.warning_count, 1);
        assert_non_null(strstr(diagnostics.warnings[0].text, cases[i].words));
        jp_buffer_free(&file);
        jp_score_free(&score);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_metre_that_midi_lacks_keeps_its_length_and_gives_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
