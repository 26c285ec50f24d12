/* What the loader records of how a file was read. */
#include <stdlib.h>

#include "base/number.h"
#include "score/load.h"
#include "support/unit.h"

static jp_explanation explain(const char *text)
{
    jp_explanation explanation = {0};
    jp_diagnostics diagnostics = {.explanation = &explanation};
    jp_score score = {0};
    assert_true(jp_score_load(text, strlen(text), (jp_load_options){0}, &score, &diagnostics));
    jp_score_free(&score);
    return explanation;
}

static void each_skipped_text_has_its_location_and_reason(void **state)
{
    (void)state;
    static const jp_skipped_text due[] = {
        {2, 1, "2016.3.25", "a date"}, {3, 9, "中速", "prose"},
        {4, 1, "前奏：", "a label"},   {4, 9, "（慢）", "a remark"},
        {4, 19, "% end", "a comment"}, {5, 1, "la la", "words among the music"}};
    jp_explanation found =
        explain("Title\n2016.3.25\n1=D，2/4 中速\n前奏：1 2 |（慢） 33 5| % end\nla la\n");
    assert_int_equal(found.skipped_count, JP_COUNT(due));
    for (size_t i = 0; i < JP_COUNT(due); i++) {
        assert_string_equal(found.skipped[i].text, due[i].text);
        assert_string_equal(found.skipped[i].reason, due[i].reason);
        assert_int_equal(found.skipped[i].line, due[i].line);
        assert_int_equal(found.skipped[i].column, due[i].column);
    }
    assert_string_equal(found.encoding, "UTF-8");
    assert_string_equal(found.dialect_reason, "it has bar lines");
    assert_int_equal(found.convention_count, 1);
    assert_string_equal(found.conventions[0], "digits written together share one beat");
    jp_explanation_free(&found);
}

static void long_texts_are_cut_and_too_many_are_counted(void **state)
{
    (void)state;
    jp_buffer text = {0};
    jp_buffer_printf(&text, "%%");
    for (int i = 0; i < JP_SKIPPED_TEXT_SIZE; i++)
        jp_buffer_printf(&text, "歌");
    for (int i = 0; i < JP_MAX_SKIPPED + 4; i++)
        jp_buffer_printf(&text, "\n1 %% one");
    jp_explanation found = explain(text.bytes);
    assert_string_equal(strchr(found.skipped[0].text, '.') - strlen("歌"), "歌...");
    assert_int_equal(found.skipped_count, JP_MAX_SKIPPED);
    assert_int_equal(found.unlisted_count, 5);
    jp_explanation_free(&found);
    jp_buffer_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_skipped_text_has_its_location_and_reason),
        cmocka_unit_test(long_texts_are_cut_and_too_many_are_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
