/* The finished score and the written layer, where Pd's reports cannot show them. */
#include "base/number.h"
#include "base/random.h"
#include "base/sort.h"
#include "score/load.h"
#include "score/written/written.h"
#include "support/unit.h"

static const jp_beats ONE = {1, 1};

static jp_score load(const char *text, int movement)
{
    jp_score score = {0};
    jp_diagnostics diagnostics = {0};
    jp_load_options options = {JP_DIALECT_JIANPU, movement};
    if (!jp_score_load(text, strlen(text), options, &score, &diagnostics))
        fail_msg("%s", diagnostics.error.text);
    return score;
}

TEST(beats_and_milliseconds_convert_both_ways)
{
    jp_score score = load("4=60 1 1 \\fermata 4=120 1 1", 0);
    static const double POINTS[][2] = {{0, 0}, {1, 1000}, {1.5, 2000}, {2, 3000}, {5, 4500}};
    for (size_t i = 0; i < JP_COUNT(POINTS); i++) {
        assert_near(jp_score_ms_at(&score, POINTS[i][0]), POINTS[i][1], 1e-9);
        assert_near(jp_score_beat_at_ms(&score, POINTS[i][1]), POINTS[i][0], 1e-12);
    }
    assert_true(jp_score_tempo_at(&score, 1)->is_fermata && score.names_tempo);
    assert_false(jp_score_tempo_at(&score, 2)->is_fermata);
    jp_score_free(&score);
}

TEST(bars_and_positions_convert_both_ways)
{
    jp_score score = load("3/4 5 | 1 2 3 | 1 2 | 6/8 1 - - - - -", 0);
    static const int64_t STARTS[] = {0, 1, 4, 6, 9, 12};
    for (int64_t bar = 0; bar < (int64_t)JP_COUNT(STARTS); bar++) {
        assert_near(jp_beats_value(jp_score_bar_start(&score, bar)), (double)STARTS[bar], 0);
        assert_int_equal(jp_score_bar_at(&score, (jp_beats){STARTS[bar], 1}), bar);
        assert_int_equal(jp_score_bar_at(&score, (jp_beats){3 * STARTS[bar] + 2, 3}), bar);
    }
    assert_int_equal(jp_score_bar_run_at(&score, 6)->unit, 8);
    assert_int_equal(jp_score_first_note_from(&score, (jp_beats){4, 1}), 4);
    assert_int_equal(jp_score_first_note_from(&score, (jp_beats){7, 1}), score.note_count);
    assert_false(score.names_tempo);
    jp_score_free(&score);
}

TEST(the_first_note_from_a_position_is_found_however_the_notes_are_spread)
{
    static jp_note notes[700];
    jp_random random = {3};
    for (int trial = 0; trial < 60; trial++) {
        size_t count = (size_t)jp_random_below(&random, trial < 20 ? 4 : (int)JP_COUNT(notes));
        int64_t time = jp_random_below(&random, 50);
        for (size_t i = 0; i < count; i++) {
            notes[i].start = (jp_beats){time, 1};
            time += jp_random_below(&random, jp_random_below(&random, 200) ? 2 : 500);
        }
        jp_score score = {.notes = notes, .note_count = count, .length = {time, 1}};
        size_t earlier = 0;
        for (int64_t beat = -1; beat <= time + 2; beat++) {
            while (earlier < count && jp_beats_value(notes[earlier].start) < (double)beat)
                earlier++;
            assert_int_equal(jp_score_first_note_from(&score, (jp_beats){beat, 1}), earlier);
        }
    }
}

TEST(keys_come_back_with_a_repeat)
{
    jp_score score = load("R{ 1 6=E 1 }", 0);
    assert_int_equal(score.key_count, 4);
    for (int i = 0; i < 4; i++) {
        assert_int_equal(score.keys[i].tonic, i % 2 ? 35 : 40);
        assert_int_equal(score.keys[i].is_minor, i % 2);
    }
    jp_score_free(&score);
}

TEST(phrases_end_at_slurs_breaths_and_fermatas)
{
    jp_score score = load("1 ( 2 ) 3 4 \\breathe 5 \\fermata 6 ( ~ 6 ) g[1] 7", 0);
    static const bool ENDS[] = {false, true, false, true, true, true, false, false};
    assert_int_equal(score.note_count, JP_COUNT(ENDS));
    for (size_t i = 0; i < JP_COUNT(ENDS); i++) {
        assert_int_equal(score.notes[i].ends_phrase, ENDS[i]);
        assert_int_equal(score.notes[i].is_grace, i == 6);
    }
    jp_score_free(&score);
}

TEST(the_title_is_the_heading_of_the_movement_or_else_the_first_line)
{
    static const struct {
        const char *text, *title;
        int movement;
    } CASES[] = {{"茉莉花！ 1=E\nFolk song\n1", "茉莉花！", 0},
                 {"Songs\ntitle= One\n1 NextScore title=Two\n2", "One", 0},
                 {"title=One\n1 NextScore title=Two\n2", "Two", 2}};
    for (size_t i = 0; i < JP_COUNT(CASES); i++) {
        jp_score score = load(CASES[i].text, CASES[i].movement);
        assert_string_equal(score.title.bytes, CASES[i].title);
        jp_score_free(&score);
    }
}

TEST(a_million_notes_load)
{
    jp_score score = load("R1000{ R1000{ 1 } }", 0);
    assert_int_equal(score.note_count, JP_MAX_NOTES);
    jp_score_free(&score);
}

static void add_note(jp_written_voice *voice, int key, jp_beats length)
{
    jp_written_add_note(voice, &key, 1, length);
}

static void assert_part(const jp_score *score, int part, const char *expected)
{
    jp_buffer text = {0};
    for (const jp_note *note = score->notes; note < score->notes + score->note_count; note++)
        if (note->part == part)
            jp_buffer_printf(&text, "%g@%g+%g ", note->key, jp_beats_value(note->start),
                             jp_beats_value(note->length));
    assert_string_equal(text.bytes, expected);
    jp_buffer_free(&text);
}

TEST(a_follower_is_cut_and_padded_at_its_leaders_signs)
{
    jp_score score = {0};
    jp_diagnostics diagnostics = {0};
    jp_written *written = jp_written_new(&score, 90, &diagnostics);
    jp_written_voice *leader = jp_written_add_voice(written, 1, NULL);
    jp_written_voice *across = jp_written_add_voice(written, 2, leader);
    jp_written_voice *late = jp_written_add_voice(written, 3, leader);
    add_note(leader, 1, ONE);
    jp_written_open_repeat(leader);
    add_note(leader, 2, (jp_beats){3, 1});
    jp_written_close_repeat(leader, 2);
    for (int key = 11; key <= 13; key++)
        add_note(across, key, (jp_beats){5, 2});
    jp_written_skip_to(late, (jp_beats){2, 1});
    add_note(late, 21, ONE);
    assert_true(jp_written_unfold(written) && jp_score_finish(&score, &diagnostics.error));
    assert_part(&score, 1, "1@0+1 2@1+3 2@4+3 ");
    assert_part(&score, 2, "11@0+2.5 12@2.5+1.5 12@5.5+2.5 13@8+2.5 ");
    assert_part(&score, 3, "21@2+1 21@5+1 ");
    assert_near(score.tempos[0].bpm, 90, 0);
    jp_written_free(written);
    jp_score_free(&score);
}

TEST(a_jump_out_of_an_ending_goes_on_to_the_next_one)
{
    jp_score score = {0};
    jp_diagnostics diagnostics = {0};
    jp_written *written = jp_written_new(&score, 90, &diagnostics);
    jp_written_voice *voice = jp_written_add_voice(written, 1, NULL);
    add_note(voice, 1, ONE);
    jp_written_open_ending(voice, 1);
    add_note(voice, 2, ONE);
    jp_written_close_ending(voice);
    jp_written_add_sign(voice, JP_DA_CAPO);
    jp_written_open_ending(voice, 2);
    add_note(voice, 3, ONE);
    assert_true(jp_written_unfold(written));
    assert_part(&score, 1, "1@0+1 2@1+1 1@2+1 3@3+1 ");
    jp_written_free(written);
    jp_score_free(&score);
}

static int by_thousands(const void *a, const void *b)
{
    return *(const int *)a / 1000 - *(const int *)b / 1000;
}

TEST(sorting_keeps_equal_items_in_order)
{
    jp_random random = {3};
    for (int count = 0; count < 100; count++) {
        int items[100], sum = 0;
        for (int i = 0; i < count; i++)
            sum += items[i] = 1000 * jp_random_below(&random, 5) + i;
        assert_true(jp_sort(items, (size_t)count, sizeof *items, by_thousands));
        for (int i = 0; i < count; sum -= items[i++])
            assert_true(i == 0 || items[i - 1] < items[i]);
        assert_int_equal(sum, 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(beats_and_milliseconds_convert_both_ways),
        cmocka_unit_test(bars_and_positions_convert_both_ways),
        cmocka_unit_test(the_first_note_from_a_position_is_found_however_the_notes_are_spread),
        cmocka_unit_test(keys_come_back_with_a_repeat),
        cmocka_unit_test(phrases_end_at_slurs_breaths_and_fermatas),
        cmocka_unit_test(the_title_is_the_heading_of_the_movement_or_else_the_first_line),
        cmocka_unit_test(a_million_notes_load),
        cmocka_unit_test(a_follower_is_cut_and_padded_at_its_leaders_signs),
        cmocka_unit_test(a_jump_out_of_an_ending_goes_on_to_the_next_one),
        cmocka_unit_test(sorting_keeps_equal_items_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
