/* Seeded random performances of random scores. */
#include <stdlib.h>

#include "base/number.h"
#include "base/pitch.h"
#include "base/random.h"
#include "score/transport/transport.h"
#include "support/unit.h"

enum { MAX_NOTES = 40, PITCHES = 128 };

typedef struct performance performance;
typedef void command(performance *show);

struct performance {
    jp_transport transport;
    jp_random random;
    double now;
    command *feedback; /* given after one event in eight */
    bool checks_order, checks_durations;
    bool is_on[JP_MAX_PARTS + 1][PITCHES];
    double promised_off[JP_MAX_PARTS + 1][PITCHES];
    double last_on_time;
    int sounding, notes, ends;
    int times_played[MAX_NOTES]; /* a note's volume tells which it is */
};

static int below(performance *show, int count)
{
    return jp_random_below(&show->random, count);
}

static double between(performance *show, double low, double high)
{
    return jp_random_between(&show->random, low, high);
}

static jp_beats random_beats(performance *show, int least, int most)
{
    static const int denominators[] = {1, 1, 2, 2, 3, 4, 8};
    int denominator = denominators[below(show, JP_COUNT(denominators))];
    return jp_beats_of(least + below(show, most * denominator), denominator);
}

static void add_marks(performance *show, jp_score *score)
{
    jp_problem problem;
    bool has_pickup = below(show, 3) == 0;
    jp_bar_run run = {{0, 1}, {1, 2}, 0, 2 + below(show, 6), below(show, 2) ? 4 : 8};
    if (has_pickup)
        assert_true(jp_score_add_bar_run(score, &run, &problem));
    run = (jp_bar_run){jp_beats_of(has_pickup, 2), jp_beats_of(4L * run.count, run.unit), 1,
                       run.count, run.unit};
    assert_true(jp_score_add_bar_run(score, &run, &problem));
    for (int i = below(show, 4); i > 0; i--) {
        jp_tempo_mark mark = {random_beats(show, 0, 12), between(show, 40, 240), below(show, 2), 0};
        assert_true(jp_score_add_tempo(score, &mark, &problem));
    }
    score->names_tempo = below(show, 2);
}

/* A crowded score has unisons, overlaps, hits, quarter tones and keys at both ends of the range. */
static jp_score random_score(performance *show, bool is_crowded)
{
    static const double keys[] = {0, 1, 40, 40, 40, 40.4, 40.5, 41, 107};
    static const int parts[] = {1, 1, 1, 2, 17, 64};
    jp_score score = {0};
    jp_problem problem;
    for (int i = below(show, MAX_NOTES); i >= 0; i--) {
        jp_note note = {.start = random_beats(show, 0, 12),
                        .length = random_beats(show, 1, 3),
                        .key = is_crowded ? keys[below(show, JP_COUNT(keys))] : 30 + i,
                        .volume = (float)(i + 1) / MAX_NOTES,
                        .part = parts[below(show, JP_COUNT(parts))],
                        .ends_phrase = below(show, 8) == 0};
        assert_true(below(show, 4) || jp_score_add_lyric(&score, "la", 2, &note.lyric, &problem));
        assert_true(jp_score_add_note(&score, &note, &problem));
    }
    add_marks(show, &score);
    assert_true(jp_score_finish(&score, &problem));
    return score;
}

static void hear_midi(performance *show, const jp_event *event)
{
    assert_in_range(event->part, 1, JP_MAX_PARTS);
    assert_in_range(event->pitch, 21, 127);
    assert_in_range(event->velocity, 0, 127);
    bool is_on = event->velocity > 0;
    assert_int_not_equal(show->is_on[event->part][event->pitch], is_on);
    show->is_on[event->part][event->pitch] = is_on;
    show->sounding += is_on ? 1 : -1;
    if (is_on)
        show->last_on_time = show->now;
    else if (show->checks_order)
        assert_true(show->now > show->last_on_time + 1e-7);
    if (!is_on && show->checks_durations)
        assert_near(show->now, show->promised_off[event->part][event->pitch], 1e-5);
}

static void hear_note(performance *show, const jp_event *event)
{
    assert_true(event->key >= 1 && event->key <= JP_KEY_MAX);
    assert_true(event->ms > 0 && event->ms <= 1e9);
    assert_true(event->volume >= 0 && event->volume <= 1);
    show->notes++;
    show->times_played[(int)jp_clamp(event->volume * MAX_NOTES - 0.5, 0, MAX_NOTES - 1)]++;
    show->promised_off[event->part][(int)event->key + JP_KEY_TO_MIDI] = show->now + event->ms;
}

static void hear(performance *show, const jp_event *event)
{
    assert_int_not_equal(event->kind, JP_EVENT_OVERRUN);
    if (event->kind == JP_EVENT_MIDI)
        hear_midi(show, event);
    if (event->kind == JP_EVENT_NOTE)
        hear_note(show, event);
    if (event->kind == JP_EVENT_LYRIC)
        assert_string_equal(event->text, "la");
    if (event->kind == JP_EVENT_STOPPED)
        assert_int_equal(show->sounding, 0);
    show->ends += event->kind == JP_EVENT_ENDED;
}

static void drain(performance *show)
{
    jp_transport_set_time(&show->transport, show->now);
    for (jp_event event; jp_transport_next(&show->transport, &event);) {
        hear(show, &event);
        if (show->feedback && below(show, 8) == 0)
            show->feedback(show);
    }
}

static void run_for(performance *show, double ms)
{
    double end = show->now + ms;
    while (drain(show), show->now < end) {
        double wake = jp_transport_wake_time(&show->transport);
        assert_true(wake > show->now);
        show->now = fmin(wake, end);
    }
}

static void change_feel(performance *show)
{
    jp_transport *transport = &show->transport;
    switch (below(show, 6)) {
    case 0:
        jp_transport_tempo(transport, between(show, 60, 600));
        break;
    case 1:
        jp_transport_speed(transport, between(show, 0.5, 4), below(show, 3) * 1500);
        break;
    case 2:
        jp_transport_swing(transport, between(show, 0.5, JP_MAX_SWING));
        break;
    case 3:
        jp_transport_rubato(transport, below(show, 3) / 2.0);
        break;
    case 4:
        jp_transport_humanize(transport, below(show, 3) * 40, 0, (uint32_t)below(show, 9));
        break;
    default:
        jp_transport_tap(transport);
        break;
    }
}

/* None of these skips a note. */
static void change_timing(performance *show)
{
    jp_transport *transport = &show->transport;
    jp_problem problem;
    switch (show->ends ? 0 : below(show, 8)) {
    case 1:
        jp_transport_pause(transport);
        break;
    case 2:
        jp_transport_continue(transport, &problem);
        break;
    case 3:
        jp_transport_sync(transport, below(show, 2));
        break;
    case 4:
        for (int i = below(show, 30); i > 0; i--)
            jp_transport_tick(transport);
        break;
    case 5:
        jp_transport_step(transport, &problem);
        break;
    default:
        change_feel(show);
        break;
    }
}

static void change_notes(performance *show)
{
    jp_transport *transport = &show->transport;
    switch (below(show, 4)) {
    case 0:
        jp_transport_transpose(transport, (below(show, 9) - 4) / 2.0);
        break;
    case 1:
        jp_transport_tonic(transport, 38 + below(show, 5));
        break;
    case 2:
        jp_transport_mute(transport, below(show, 2) ? 1 : 64, below(show, 3) == 0);
        break;
    default:
        jp_transport_solo(transport, below(show, 4) == 0);
        break;
    }
}

static void change_score(performance *show)
{
    jp_problem problem;
    if (below(show, 8) == 0) {
        jp_transport_clear(&show->transport);
        return;
    }
    jp_score score = random_score(show, true);
    assert_true((below(show, 3) ? jp_transport_queue : jp_transport_load)(
        &show->transport, &score, below(show, 2), &problem));
}

static void change_anything(performance *show)
{
    jp_transport *transport = &show->transport;
    jp_problem problem;
    int bar = below(show, 5);
    show->ends = 0;
    switch (below(show, 16)) {
    case 0:
    case 1:
        jp_transport_play(transport, &problem);
        break;
    case 2:
        jp_transport_stop(transport);
        break;
    case 3:
        jp_transport_goto(transport, bar, 1 + below(show, 12) / 3.0, &problem);
        break;
    case 4:
        jp_transport_loop(transport, below(show, 2));
        break;
    case 5:
        jp_transport_loop_bars(transport, bar, bar + below(show, 3) - 1, &problem);
        break;
    case 6:
        change_score(show);
        break;
    case 7:
    case 8:
        change_notes(show);
        break;
    default:
        change_timing(show);
        break;
    }
}

static performance *begin(int seed, bool is_crowded)
{
    performance *show = calloc(1, sizeof *show);
    jp_problem problem;
    show->random.state = (uint64_t)seed;
    show->last_on_time = -1;
    jp_transport_init(&show->transport);
    jp_score score = random_score(show, is_crowded);
    assert_true(jp_transport_load(&show->transport, &score, false, &problem));
    assert_true(jp_transport_play(&show->transport, &problem));
    return show;
}

/* Returns how many notes were played. */
static int end(performance *show)
{
    int notes = show->notes;
    show->feedback = NULL;
    show->checks_order = show->checks_durations = false;
    jp_transport_stop(&show->transport);
    drain(show);
    assert_int_equal(show->sounding, 0);
    assert_true(jp_transport_wake_time(&show->transport) == JP_NEVER);
    jp_transport_free(&show->transport);
    free(show);
    return notes;
}

TEST(every_note_on_gets_one_note_off_whatever_is_sent_or_fed_back)
{
    int notes = 0;
    for (int seed = 0; seed < 3000; seed++) {
        performance *show = begin(seed, true);
        show->feedback = seed % 2 ? change_anything : NULL;
        for (int i = 0; i < 40; i++) {
            run_for(show, below(show, 4) ? between(show, 0, 1200) : 0);
            change_anything(show);
        }
        notes += end(show);
    }
    assert_true(notes > 50000);
}

TEST(no_change_of_timing_loses_or_repeats_a_note)
{
    for (int seed = 0; seed < 1500; seed++) {
        performance *show = begin(seed, false);
        const jp_score *score = jp_transport_latest_score(&show->transport);
        for (int i = 0; i < 5000 && !show->ends; i++) {
            change_timing(show);
            run_for(show, between(show, 0, 400));
        }
        assert_int_equal(show->ends, 1);
        for (size_t i = 0; i < MAX_NOTES; i++)
            assert_int_equal(show->times_played[i], i < score->note_count);
        end(show);
    }
}

static void set_up_loop_and_feel(performance *show)
{
    jp_problem problem;
    int bar = below(show, 3);
    jp_transport_loop(&show->transport, true);
    jp_transport_loop_bars(&show->transport, bar, bar + below(show, 3), &problem);
    for (int i = below(show, 6); i > 0; i--)
        change_feel(show);
}

TEST(note_offs_come_before_the_note_ons_of_their_instant)
{
    for (int seed = 0; seed < 500; seed++) {
        performance *show = begin(seed, true);
        show->checks_order = true;
        set_up_loop_and_feel(show);
        run_for(show, 10000);
        assert_int_equal(show->ends, 0);
        end(show);
    }
}

TEST(a_duration_foretells_its_note_off_through_marks_ramps_swing_and_loops)
{
    int notes = 0;
    for (int seed = 0; seed < 500; seed++) {
        performance *show = begin(seed, false);
        show->checks_durations = true;
        set_up_loop_and_feel(show);
        run_for(show, 10000);
        notes += end(show);
    }
    assert_true(notes > 5000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_note_on_gets_one_note_off_whatever_is_sent_or_fed_back),
        cmocka_unit_test(no_change_of_timing_loses_or_repeats_a_note),
        cmocka_unit_test(note_offs_come_before_the_note_ons_of_their_instant),
        cmocka_unit_test(a_duration_foretells_its_note_off_through_marks_ramps_swing_and_loops),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
