#include <string.h>

#include "base/decode.h"
#include "base/number.h"
#include "score/readers/text.h"
#include "support/unit.h"

#define BYTES(text) text, sizeof(text) - 1

TEST(files_become_utf8_with_lf)
{
    static const struct {
        const char *bytes;
        size_t size;
        const char *text;
    } cases[] = {
        {BYTES(""), ""},
        {BYTES("\xef\xbb\xbfx\r\ny\rz\r\r\n\n\x1a"), "x\ny\nz\n\n"},
        {BYTES("\xff\xfex\0\r\0\n\0\x34\xd8\x1e\xdd"), "x\n𝄞"},
        {BYTES("\0x\x4e\x1c"), "x东"},
        {BYTES("\0\0\xfe\xff\0\x01\xd1\x1e"), "𝄞"},
        {BYTES("\xb6\xab\xb7\xbd\xba\xec"), "东方红"},
        {BYTES("\xaa\x46\xa4\xe8\xac\xf5"), "東方紅"},
        {BYTES("Fr\xe8re \x96 3\xb7"), "Frère – 3·"},
    };
    for (size_t i = 0; i < JP_COUNT(cases); i++) {
        jp_buffer text = {0};
        jp_problem problem;
        assert_true(jp_decode(cases[i].bytes, cases[i].size, &text, &problem));
        assert_string_equal(text.bytes, cases[i].text);
        assert_int_equal(text.size, strlen(cases[i].text));
        jp_buffer_free(&text);
    }
}

TEST(damage_is_named_by_line_and_column)
{
    static const struct {
        const char *bytes;
        size_t size;
        int line, column;
    } cases[] = {
        {BYTES("好一朵美丽的茉莉花\r\n好\xe4\xb8"), 2, 2}, /* cut short */
        {BYTES("\xef\xbb\xbf\xc0\xaf"), 1, 1},             /* overlong */
        {BYTES("\xef\xbb\xbfx\xed\xa0\x80"), 1, 2},        /* a surrogate */
        {BYTES("\xff\xfex\0\x34\xd8x\0"), 1, 2},           /* half a pair */
        {BYTES("\xff\xfex\0y"), 1, 2},
    };
    for (size_t i = 0; i < JP_COUNT(cases); i++) {
        jp_buffer text = {0};
        jp_problem problem;
        assert_false(jp_decode(cases[i].bytes, cases[i].size, &text, &problem));
        assert_int_equal(problem.line, cases[i].line);
        assert_int_equal(problem.column, cases[i].column);
        assert_null(text.bytes);
    }
}

TEST(plain_text_keeps_the_columns_and_the_typed_signs)
{
    jp_text text = {0};
    jp_buffer_printf(&text.typed, "x\n歌，１’\u2003“∕”");
    assert_true(jp_text_make_plain(&text));
    assert_string_equal(text.plain.bytes, "x\n歌,1' \"/\"");
    jp_line line = {0};
    assert_true(jp_text_next_line(&text, &line) && jp_text_next_line(&text, &line));
    assert_int_equal(jp_line_column(&line, strchr(line.start, '/')), 7);
    jp_span typed = jp_line_typed(&line, line.start, strchr(line.start, '1'));
    assert_int_equal(jp_span_size(typed), strlen("歌，"));
    assert_memory_equal(typed.start, "歌，", strlen("歌，"));
    assert_false(jp_text_next_line(&text, &line));
    jp_text_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_become_utf8_with_lf),
        cmocka_unit_test(damage_is_named_by_line_and_column),
        cmocka_unit_test(plain_text_keeps_the_columns_and_the_typed_signs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
