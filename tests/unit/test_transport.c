/* Seeded random performances of random scores. */
#include <stdlib.h>

#include "base/number.h"
#include "base/pitch.h"
#include "base/random.h"
#include "score/transport/clock_sender.h"
#include "score/transport/transport.h"
#include "support/unit.h"

enum { MAX_NOTES = 40, PITCHES = 128, MAX_CHANNEL = 68 };

typedef struct performance performance;
typedef void command(performance *test);

struct performance {
    jp_transport transport;
    jp_random random;
    double now;
    command *feedback; /* given after one event in eight */
    bool has_gestures, checks_order, checks_durations;
    bool is_on[MAX_CHANNEL + 1][PITCHES];
    double expected_off[JP_MAX_PARTS + 1][PITCHES];
    double last_on_time;
    bool clock_runs;
    int sounding, notes, ends;
    int times_played[MAX_NOTES]; /* a note's volume tells which it is */
};

static int below(performance *test, int count)
{
    return jp_random_below(&test->random, count);
}

static double between(performance *test, double low, double high)
{
    return jp_random_between(&test->random, low, high);
}

static jp_beats random_beats(performance *test, int min, int max)
{
    static const int denominators[] = {1, 1, 2, 2, 3, 4, 8};
    int denominator = denominators[below(test, JP_COUNT(denominators))];
    return jp_beats_of(min + below(test, max * denominator), denominator);
}

static void add_marks(performance *test, jp_score *score)
{
    jp_problem problem;
    bool has_pickup = below(test, 3) == 0;
    jp_bar_run run = {{0, 1}, {1, 2}, 0, 2 + below(test, 6), below(test, 2) ? 4 : 8};
    if (has_pickup)
        assert_true(jp_score_add_bar_run(score, &run, &problem));
    run = (jp_bar_run){jp_beats_of(has_pickup, 2), jp_beats_of(4L * run.count, run.unit), 1,
                       run.count, run.unit};
    assert_true(jp_score_add_bar_run(score, &run, &problem));
    for (int i = below(test, 4); i > 0; i--) {
        jp_tempo_mark mark = {random_beats(test, 0, 12), between(test, 40, 240), below(test, 2), 0};
        assert_true(jp_score_add_tempo(score, &mark, &problem));
    }
    for (int i = below(test, 3); i > 0; i--) {
        jp_direction section = {.start = random_beats(test, 0, 12)};
        assert_true(jp_score_add_lyric(score, &"AB"[i - 1], 1, &section.name, &problem));
        assert_true(jp_directions_add(&score->sections, &section, &problem));
    }
    score->names_tempo = below(test, 2);
}

static void add_gestures(performance *test, jp_score *score)
{
    jp_problem problem;
    for (size_t i = 0; i < score->note_count; i++) {
        jp_note *note = &score->notes[i];
        for (int marks = below(test, 5); marks > 0; marks--)
            note->gestures |= (uint16_t)(1 << below(test, 13));
        note->instrument = (uint8_t)below(test, JP_INSTRUMENT_DRUMS + 1);
        note->tonic = (uint8_t)(40 + below(test, 12));
        note->part = note->part == JP_MAX_PARTS && i > 0 ? 3 : note->part;
    }
    for (int i = below(test, 5); i > 0; i--) {
        jp_direction word = {
            .start = random_beats(test, 0, 12),
            .tempo = {(jp_tempo_word_kind)below(test, 4), (float)below(test, 2) * 150}};
        jp_direction name = {
            .start = random_beats(test, 0, 12),
            .chord = {(uint32_t)below(test, 1 << 16), (uint8_t)below(test, 12), 0}};
        assert_true(jp_directions_add(&score->tempo_words, &word, &problem));
        assert_true(jp_directions_add(&score->chord_names, &name, &problem));
    }
}

/* A crowded score has unisons, overlaps, hits, quarter tones and keys at both ends of the range. */
static jp_score random_score(performance *test, bool is_crowded)
{
    static const double keys[] = {0, 1, 40, 40, 40, 40.4, 40.5, 41, 107};
    static const int parts[] = {1, 1, 1, 2, 17, 64};
    jp_score score = {0};
    jp_problem problem;
    for (int i = below(test, MAX_NOTES); i >= 0; i--) {
        jp_note note = {.start = random_beats(test, 0, 12),
                        .length = random_beats(test, 1, 3),
                        .key = is_crowded ? keys[below(test, JP_COUNT(keys))] : 30 + i,
                        .volume = (float)(i + 1) / MAX_NOTES,
                        .part = parts[below(test, JP_COUNT(parts))],
                        .ends_phrase = below(test, 8) == 0};
        assert_true(below(test, 4) || jp_score_add_lyric(&score, "la", 2, &note.lyric, &problem));
        assert_true(jp_score_add_note(&score, &note, &problem));
    }
    add_marks(test, &score);
    if (test->has_gestures)
        add_gestures(test, &score);
    assert_true(jp_score_finish(&score, &problem));
    return score;
}

static void check_midi(performance *test, const jp_event *event)
{
    assert_in_range(event->part, 1, MAX_CHANNEL);
    assert_in_range(event->pitch, 21, 127);
    assert_in_range(event->velocity, 0, 127);
    bool is_on = event->velocity > 0;
    assert_int_not_equal(test->is_on[event->part][event->pitch], is_on);
    test->is_on[event->part][event->pitch] = is_on;
    test->sounding += is_on ? 1 : -1;
    if (is_on)
        test->last_on_time = test->now;
    else if (test->checks_order)
        assert_true(test->now > test->last_on_time + 1e-7);
    if (!is_on && test->checks_durations)
        assert_near(test->now, test->expected_off[event->part][event->pitch], 1e-5);
}

static void check_note(performance *test, const jp_event *event)
{
    assert_true(event->key >= 1 && event->key <= JP_MAX_KEY);
    assert_true(event->ms > 0 && event->ms <= 1e9);
    assert_true(event->volume >= 0 && event->volume <= 1);
    for (int i = 0; i < event->words.slide_count; i++) {
        assert_true(i == 0 || event->words.slide[i].ms > event->words.slide[i - 1].ms);
        assert_true(event->words.slide[i].ms >= 0 &&
                    event->words.slide[i].ms <= event->ms * (1 + 1e-9));
    }
    test->notes++;
    test->times_played[(int)jp_clamp(event->volume * MAX_NOTES - 0.5, 0, MAX_NOTES - 1)]++;
    test->expected_off[event->part][(int)event->key + JP_KEY_TO_MIDI] = test->now + event->ms;
}

static void check_event(performance *test, const jp_event *event)
{
    assert_int_not_equal(event->kind, JP_EVENT_OVERRUN);
    if (event->kind == JP_EVENT_MIDI)
        check_midi(test, event);
    if (event->kind == JP_EVENT_NOTE)
        check_note(test, event);
    if (event->kind == JP_EVENT_LYRIC)
        assert_string_equal(event->text, "la");
    if (event->kind == JP_EVENT_STOPPED)
        assert_int_equal(test->sounding, 0);
    if (event->kind == JP_EVENT_CLOCK && event->number >= JP_MIDI_TICK) {
        assert_int_equal(test->clock_runs,
                         event->number == JP_MIDI_TICK || event->number == JP_MIDI_STOP);
        test->clock_runs = event->number != JP_MIDI_STOP;
    }
    test->ends += event->kind == JP_EVENT_ENDED;
}

static void drain(performance *test)
{
    jp_transport_set_time(&test->transport, test->now);
    for (jp_event event; jp_transport_next(&test->transport, &event);) {
        check_event(test, &event);
        if (test->feedback && below(test, 8) == 0)
            test->feedback(test);
    }
}

static void run_for(performance *test, double ms)
{
    double end = test->now + ms;
    while (drain(test), test->now < end) {
        double wake = jp_transport_wake_time(&test->transport);
        assert_true(wake > test->now);
        test->now = fmin(wake, end);
    }
}

static void change_feel(performance *test)
{
    jp_transport *transport = &test->transport;
    switch (below(test, 6)) {
    case 0:
        jp_transport_tempo(transport, between(test, 60, 600));
        break;
    case 1:
        jp_transport_speed(transport, between(test, 0.5, 4), below(test, 3) * 1500);
        break;
    case 2:
        jp_transport_swing(transport, between(test, 0.5, JP_MAX_SWING));
        break;
    case 3:
        jp_transport_rubato(transport, below(test, 3) / 2.0);
        break;
    case 4:
        jp_transport_humanize(transport, below(test, 3) * 40, 0, (uint32_t)below(test, 9));
        break;
    default:
        jp_transport_tap(transport);
        break;
    }
}

/* None of these skips a note. */
static void change_timing(performance *test)
{
    jp_transport *transport = &test->transport;
    jp_problem problem;
    switch (test->ends ? 0 : below(test, 8)) {
    case 1:
        jp_transport_pause(transport);
        break;
    case 2:
        jp_transport_continue(transport, &problem);
        break;
    case 3:
        jp_transport_sync(transport, below(test, 2));
        break;
    case 4:
        for (int i = below(test, 30); i > 0; i--)
            jp_transport_tick(transport);
        break;
    case 5:
        jp_transport_step(transport, &problem);
        break;
    default:
        change_feel(test);
        break;
    }
}

static void change_notes(performance *test)
{
    jp_transport *transport = &test->transport;
    switch (below(test, 4)) {
    case 0:
        jp_transport_transpose(transport, (below(test, 9) - 4) / 2.0);
        break;
    case 1:
        jp_transport_tonic(transport, 38 + below(test, 5));
        break;
    case 2:
        jp_transport_mute(transport, below(test, 2) ? 1 : 64, below(test, 3) == 0);
        break;
    default:
        jp_transport_solo(transport, below(test, 4) == 0);
        break;
    }
}

static void change_score(performance *test)
{
    jp_problem problem;
    if (below(test, 8) == 0) {
        jp_transport_clear(&test->transport);
        return;
    }
    jp_score score = random_score(test, true);
    assert_true((below(test, 3) ? jp_transport_queue : jp_transport_load)(
        &test->transport, &score, below(test, 2), &problem));
}

static void change_anything(performance *test)
{
    jp_transport *transport = &test->transport;
    jp_problem problem;
    int bar = below(test, 5);
    test->ends = 0;
    switch (below(test, 16)) {
    case 0:
    case 1:
        jp_transport_play(transport, &problem);
        break;
    case 2:
        jp_transport_stop(transport);
        break;
    case 3:
        jp_transport_goto(transport, bar, 1 + below(test, 12) / 3.0, &problem);
        break;
    case 4:
        jp_transport_loop(transport, below(test, 2));
        break;
    case 5:
        jp_transport_loop_bars(transport, bar, bar + below(test, 3) - 1, &problem);
        break;
    case 6:
        change_score(test);
        break;
    case 7:
    case 8:
        change_notes(test);
        break;
    default:
        change_timing(test);
        break;
    }
}

static void change_anything_or_gestures(performance *test)
{
    if (below(test, 8))
        change_anything(test);
    else
        (below(test, 2) ? jp_transport_gestures : jp_transport_chords)(&test->transport,
                                                                       below(test, 4));
}

static void change_on_stage(performance *test)
{
    static const int bytes[] = {242, 242, 0, 0, 0, 3, 20, 144, 248, 248, 248, 250, 251, 251, 252};
    jp_transport *transport = &test->transport;
    jp_problem problem;
    jp_bar_range bars;
    jp_score score;
    switch (below(test, 16)) {
    case 0:
    case 1:
        jp_transport_cue(transport, below(test, 5), 1 + below(test, 4) / 2.0, &problem);
        break;
    case 2:
    case 3:
        score = random_score(test, true);
        assert_true(jp_transport_reload(transport, &score, true, &problem));
        break;
    case 4:
        jp_transport_count_in(transport, below(test, 3) == 0);
        jp_transport_send_clock(transport, below(test, 4));
        break;
    case 5:
        for (int i = below(test, 8); i > 0; i--)
            jp_transport_clock(transport, bytes[below(test, JP_COUNT(bytes))]);
        break;
    case 6:
        if (jp_transport_find_section(transport, "a", JP_SECTION_TO_LOOP, 0, &bars, &problem))
            assert_true(jp_transport_loop_bars(transport, bars.first, bars.last, &problem));
        jp_transport_skip_drum_channel(transport, below(test, 2));
        break;
    default:
        change_anything_or_gestures(test);
        break;
    }
}

typedef enum { SPARSE, CROWDED, ORNAMENTED } score_kind;

static performance *begin(int seed, score_kind kind)
{
    performance *test = calloc(1, sizeof *test);
    jp_problem problem;
    test->random.state = (uint64_t)seed;
    test->last_on_time = -1;
    jp_transport_init(&test->transport);
    test->has_gestures = kind == ORNAMENTED;
    jp_transport_gestures(&test->transport, test->has_gestures);
    jp_transport_chords(&test->transport, test->has_gestures);
    jp_score score = random_score(test, kind != SPARSE);
    assert_true(jp_transport_load(&test->transport, &score, false, &problem));
    assert_true(jp_transport_play(&test->transport, &problem));
    return test;
}

/* Returns how many notes were played. */
static int end(performance *test)
{
    int notes = test->notes;
    test->feedback = NULL;
    test->checks_order = test->checks_durations = false;
    jp_transport_stop(&test->transport);
    drain(test);
    assert_int_equal(test->sounding, 0);
    assert_false(test->clock_runs);
    assert_true(jp_transport_wake_time(&test->transport) == JP_NEVER);
    jp_transport_free(&test->transport);
    free(test);
    return notes;
}

TEST(every_note_on_gets_one_note_off_whatever_is_sent_or_fed_back)
{
    int notes = 0;
    for (int seed = 0; seed < 3000; seed++) {
        performance *test = begin(seed, CROWDED);
        test->feedback = seed % 2 ? change_anything : NULL;
        for (int i = 0; i < 40; i++) {
            run_for(test, below(test, 4) ? between(test, 0, 1200) : 0);
            change_anything(test);
        }
        notes += end(test);
    }
    assert_true(notes > 50000);
}

TEST(no_note_hangs_with_gestures_and_chords_on)
{
    int notes = 0;
    for (int seed = 0; seed < 1000; seed++) {
        performance *test = begin(seed, ORNAMENTED);
        test->feedback = seed % 2 ? change_anything_or_gestures : NULL;
        for (int i = 0; i < 40; i++) {
            run_for(test, below(test, 4) ? between(test, 0, 1200) : 0);
            change_anything_or_gestures(test);
        }
        notes += end(test);
    }
    assert_true(notes > 50000);
}

TEST(no_note_hangs_through_cues_reloads_count_ins_and_clocks)
{
    int notes = 0;
    for (int seed = 0; seed < 1000; seed++) {
        performance *test = begin(seed, seed % 4 < 2 ? ORNAMENTED : CROWDED);
        test->feedback = seed % 2 ? change_on_stage : NULL;
        for (int i = 0; i < 60; i++) {
            run_for(test, below(test, 4) ? between(test, 0, 1200) : 0);
            change_on_stage(test);
        }
        notes += end(test);
    }
    assert_true(notes > 30000);
}

/* The same seed makes the same score again. */
TEST(reloading_the_same_score_neither_loses_nor_repeats_a_note)
{
    for (int seed = 0; seed < 500; seed++) {
        performance *test = begin(seed, SPARSE);
        size_t count = jp_transport_latest_score(&test->transport)->note_count;
        jp_problem problem;
        test->checks_durations = true;
        jp_transport_swing(&test->transport, 0.5 + seed % 3 * 0.1);
        jp_transport_rubato(&test->transport, seed % 2);
        while (!test->ends) {
            jp_random later = test->random;
            test->random.state = (uint64_t)seed;
            jp_score score = random_score(test, false);
            test->random = later;
            assert_true(jp_transport_reload(&test->transport, &score, true, &problem));
            run_for(test, between(test, 0, 3000));
        }
        for (size_t i = 0; i < MAX_NOTES; i++)
            assert_int_equal(test->times_played[i], i < count);
        end(test);
    }
}

TEST(no_change_of_timing_loses_or_repeats_a_note)
{
    for (int seed = 0; seed < 1500; seed++) {
        performance *test = begin(seed, SPARSE);
        const jp_score *score = jp_transport_latest_score(&test->transport);
        for (int i = 0; i < 5000 && !test->ends; i++) {
            change_timing(test);
            run_for(test, between(test, 0, 400));
        }
        assert_int_equal(test->ends, 1);
        for (size_t i = 0; i < MAX_NOTES; i++)
            assert_int_equal(test->times_played[i], i < score->note_count);
        end(test);
    }
}

static void set_up_loop_and_feel(performance *test)
{
    jp_problem problem;
    int bar = below(test, 3);
    jp_transport_loop(&test->transport, true);
    jp_transport_loop_bars(&test->transport, bar, bar + below(test, 3), &problem);
    for (int i = below(test, 6); i > 0; i--)
        change_feel(test);
}

TEST(note_offs_come_before_the_note_ons_of_their_instant)
{
    for (int seed = 0; seed < 500; seed++) {
        performance *test = begin(seed, CROWDED);
        test->checks_order = true;
        set_up_loop_and_feel(test);
        run_for(test, 10000);
        assert_int_equal(test->ends, 0);
        end(test);
    }
}

TEST(a_duration_foretells_its_note_off_through_marks_ramps_swing_and_loops)
{
    int notes = 0;
    for (int seed = 0; seed < 500; seed++) {
        performance *test = begin(seed, SPARSE);
        test->checks_durations = true;
        set_up_loop_and_feel(test);
        run_for(test, 10000);
        notes += end(test);
    }
    assert_true(notes > 5000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_note_on_gets_one_note_off_whatever_is_sent_or_fed_back),
        cmocka_unit_test(no_note_hangs_with_gestures_and_chords_on),
        cmocka_unit_test(no_note_hangs_through_cues_reloads_count_ins_and_clocks),
        cmocka_unit_test(reloading_the_same_score_neither_loses_nor_repeats_a_note),
        cmocka_unit_test(no_change_of_timing_loses_or_repeats_a_note),
        cmocka_unit_test(note_offs_come_before_the_note_ons_of_their_instant),
        cmocka_unit_test(a_duration_foretells_its_note_off_through_marks_ramps_swing_and_loops),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
