#include <string.h>

#include "base/number.h"
#include "base/random.h"
#include "dsp/parts.h"
#include "support/unit.h"
#include "timbre/measured_timbres.h"

enum { PARTS_USED = 3, MAX_BLOCK = 300 };

typedef struct {
    jp_parts parts;
    jp_voices voices;
    jp_random random;
} rig;

static void open_rig(rig *test, const jp_kernels *kernels, size_t limit, uint64_t seed)
{
    assert_true(jp_parts_init(&test->parts));
    assert_true(jp_voices_init(&test->voices, (jp_mix_format){kernels, 48000, 2, 1}, limit));
    test->random = (jp_random){seed};
}

static void close_rig(rig *test)
{
    jp_voices_free(&test->voices);
    jp_parts_free(&test->parts);
}

static void send(rig *test, jp_voices_event_kind kind, int part, double value)
{
    jp_voices_apply(&test->voices, &(jp_voices_event){kind, .part = part, .value = value});
}

static void play_note(rig *test, jp_synth_note note, const char *instrument)
{
    assert_true(jp_parts_complete_note(&test->parts, &note, instrument));
    jp_voices_apply(&test->voices, &(jp_voices_event){JP_VOICES_NOTE, .note = note});
}

static void play(rig *test, int part, double key, double duration)
{
    play_note(test, (jp_synth_note){.part = part, .key = key, .volume = 1, .duration = duration},
              NULL);
}

static void render(rig *test, jp_sample *left, size_t count)
{
    jp_sample right[MAX_BLOCK] = {0};
    memset(left, 0, count * sizeof *left);
    jp_voices_render(&test->voices, (jp_sample *[]){left, right}, 0, count);
}

static void act_at_random(rig *test)
{
    static const double rates[] = {8000, 44100, 192000};
    jp_random *random = &test->random;
    int part = 1 + jp_random_below(random, PARTS_USED), choice = jp_random_below(random, 6);
    double key = 1 + 21 * jp_random_below(random, 6), amount = jp_random_between(random, 0, 1);
    int action = jp_random_below(random, 40);
    if (action < 24)
        play(test, part, key, choice < 2 ? 0 : 40 * amount);
    else if (action < 30)
        send(test, (jp_voices_event_kind)(JP_VOICES_KEY_UP + choice % 5), part,
             choice % 5 ? rint(amount) : key);
    else if (action < 33)
        jp_parts_set_built_in(&test->parts, part,
                              (jp_built_in){.recipe = &jp_recipes[jp_random_below(random, 10)]});
    else if (action < 37)
        jp_parts_set_timbre(&test->parts, part, jp_measured_timbres[choice].timbre, false);
    else if (action < 38)
        jp_parts_set_decays(&test->parts, part, (double[]){amount, 0, 50 * amount}, 3);
    else if (action < 39)
        jp_voices_skip(&test->voices, 4000 * pow(amount, 4));
    else
        jp_voices_set_rate(&test->voices, rates[choice % 3]);
}

/* Small values are the likeliest, but the widest that a message allows come too. */
static double wild(rig *test, double limit)
{
    return limit * pow(jp_random_between(&test->random, -1, 1), 5);
}

static void gesture_at_random(rig *test)
{
    static const char *const instruments[] = {NULL, "harp", "sine", "unheard-of"};
    jp_random *random = &test->random;
    int part = 1 + jp_random_below(random, PARTS_USED + 1), action = jp_random_below(random, 10);
    jp_part_settings *settings = &jp_parts_use(&test->parts, part)->settings;
    jp_vibrato vibrato = {fabs(wild(test, 1200)), fabs(wild(test, 100)), fabs(wild(test, 50))};
    if (action < 5) {
        jp_synth_note note = {.part = part,
                              .key = 1 + 21 * jp_random_below(random, 6),
                              .volume = 1,
                              .duration = fabs(wild(test, 90)),
                              .is_legato = action % 2,
                              .gestures = {.slide_count = (size_t)action,
                                           .has_vibrato = action == 2,
                                           .vibrato = vibrato}};
        for (int i = 0; i < action; i++) {
            note.gestures.slide[i].ms = (float)(i - i % 2);
            note.gestures.slide[i].semitones = (float)wild(test, 120);
        }
        play_note(test, note, instruments[jp_random_below(random, 4)]);
    } else if (action < 9) {
        jp_voices_apply(&test->voices,
                        &(jp_voices_event){action < 8 ? JP_VOICES_BEND : JP_VOICES_VIBRATO,
                                           .part = part, .value = wild(test, 120),
                                           .ms = fabs(wild(test, 20)), .vibrato = vibrato});
    } else {
        settings->is_mono = jp_random_below(random, 2);
        settings->joins_legato = jp_random_below(random, 4);
        settings->glide_ms = fabs(wild(test, 100));
    }
}

static size_t note_references(const jp_parts *parts)
{
    size_t holds = 0;
    for (const jp_timbre_ref *ref = parts->refs.first; ref; ref = ref->next)
        holds += ref->users;
    for (int i = 0; i <= parts->highest; i++)
        holds -= 1u + (parts->parts[i].settings.decays != NULL);
    return holds;
}

TEST(random_playing_keeps_the_limit_and_lets_go_of_everything)
{
    static rig test;
    jp_sample out[MAX_BLOCK];
    for (size_t seed = 1; seed <= 8; seed++) {
        size_t root = 1 + seed % 4;
        open_rig(&test, jp_kernels_available(0), root * root, seed);
        for (int step = 0; step < 500; step++) {
            act_at_random(&test);
            if (seed > 4)
                gesture_at_random(&test);
            size_t count = (size_t)jp_random_below(&test.random, step % 100 < 60 ? 3 : MAX_BLOCK);
            render(&test, out, count);
            assert_true(test.voices.playing <= test.voices.limit);
            for (size_t i = 0; i < count; i++)
                assert_near(out[i], 0, 100);
        }
        send(&test, JP_VOICES_FLUSH, JP_ALL_PARTS, 0);
        for (int i = 0; i < 4; i++)
            render(&test, out, MAX_BLOCK);
        assert_true(jp_voices_are_silent(&test.voices));
        assert_int_equal(note_references(&test.parts), 0);
        close_rig(&test);
    }
}

TEST(random_gestures_leave_no_hung_note)
{
    static rig test;
    jp_sample out[MAX_BLOCK];
    for (size_t seed = 1; seed <= 20; seed++) {
        open_rig(&test, jp_kernels_available(0), 8, seed);
        for (int step = 0; step < 100; step++) {
            act_at_random(&test);
            gesture_at_random(&test);
            render(&test, out, (size_t)jp_random_below(&test.random, 40));
        }
        send(&test, JP_VOICES_PEDAL, JP_ALL_PARTS, 0);
        for (int i = 0; i < 6 * PARTS_USED; i++)
            send(&test, JP_VOICES_KEY_UP, 1 + i / 6, 1 + 21 * (i % 6));
        jp_voices_skip(&test.voices, 60000);
        assert_true(jp_voices_are_silent(&test.voices));
        assert_int_equal(note_references(&test.parts), 0);
        close_rig(&test);
    }
}

TEST(every_kernel_set_plays_each_measured_timbre_alike)
{
    static rig first, other;
    for (size_t set = 1; jp_kernels_available(set); set++) {
        for (const jp_measured_timbre *each = jp_measured_timbres; each->name; each++) {
            rig *rigs[] = {&first, &other};
            jp_sample outs[2][MAX_BLOCK];
            double error = 0, power = 0;
            for (size_t r = 0; r < 2; r++) {
                open_rig(rigs[r], jp_kernels_available(r * set), 1, 0);
                jp_parts_set_timbre(&rigs[r]->parts, 1, each->timbre, false);
                play(rigs[r], 1, 45, 80);
            }
            for (int block = 0; block < 16; block++) {
                render(&first, outs[0], MAX_BLOCK);
                render(&other, outs[1], MAX_BLOCK);
                for (size_t i = 0; i < MAX_BLOCK; i++) {
                    error += pow(outs[0][i] - outs[1][i], 2);
                    power += pow(outs[0][i], 2);
                }
            }
            assert_true(10 * log10(error / power) < -120);
            close_rig(&first);
            close_rig(&other);
        }
    }
}

static size_t frames_rendered;

static void count_frame(jp_bank *bank, float *frame)
{
    frames_rendered++;
    jp_kernels_plain.render_decaying(bank, frame);
}

TEST(a_chord_renders_at_most_two_frames_for_each_note_in_a_block)
{
    enum { NOTES = 64, BLOCKS = 24 };
    jp_kernels kernels = jp_kernels_plain;
    kernels.render_decaying = count_frame;
    static rig test;
    open_rig(&test, &kernels, NOTES, 0);
    assert_true(jp_parts_set_decays(&test.parts, 1, (double[]){1000}, 1));
    for (int i = 0; i < NOTES; i++)
        play(&test, 1, 13 + i, 1000);
    for (size_t block = 1; block <= BLOCKS; block++) {
        jp_sample left[JP_FRAME];
        size_t before = frames_rendered;
        render(&test, left, JP_FRAME);
        assert_in_range(frames_rendered - before, NOTES, 2 * NOTES);
    }
    close_rig(&test);
}

TEST(a_part_first_used_late_has_what_was_sent_to_all_parts_and_to_no_other)
{
    static jp_parts parts;
    assert_true(jp_parts_init(&parts));
    assert_true(jp_parts_set_decays(&parts, JP_ALL_PARTS, (double[]){10}, 1));
    assert_true(jp_parts_set_decays(&parts, 3, (double[]){30}, 1));
    for (int number = JP_SYNTH_PARTS; number > 0; number--)
        assert_near(jp_parts_use(&parts, number)->settings.decays->decays[0], number == 3 ? 30 : 10,
                    0);
    assert_true(jp_parts_set_decays(&parts, JP_ALL_PARTS, (double[]){20}, 1));
    for (int number = 1; number <= JP_SYNTH_PARTS; number++)
        assert_near(jp_parts_use(&parts, number)->settings.decays->decays[0], 20, 0);
    assert_int_equal(note_references(&parts), 0);
    jp_parts_free(&parts);
}

TEST(unused_timbres_do_not_pile_up)
{
    static rig test;
    open_rig(&test, jp_kernels_available(0), 2, 0);
    for (int i = 0; i < 100; i++) {
        jp_parts_set_amplitudes(&test.parts, JP_ALL_PARTS, (double[]){1, i}, 2);
        play(&test, 1, 49, 100);
    }
    size_t kept = 0;
    for (const jp_timbre_ref *ref = test.parts.refs.first; ref; ref = ref->next)
        kept++;
    assert_in_range(kept, 3, 5);
    close_rig(&test);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_playing_keeps_the_limit_and_lets_go_of_everything),
        cmocka_unit_test(random_gestures_leave_no_hung_note),
        cmocka_unit_test(every_kernel_set_plays_each_measured_timbre_alike),
        cmocka_unit_test(a_chord_renders_at_most_two_frames_for_each_note_in_a_block),
        cmocka_unit_test(a_part_first_used_late_has_what_was_sent_to_all_parts_and_to_no_other),
        cmocka_unit_test(unused_timbres_do_not_pile_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
