/* Note finding and notating, without Pd, on tones and on seeded random melodies. */
#include <stdlib.h>

#include "analysis/melody/notation.h"
#include "base/number.h"
#include "base/pitch.h"
#include "base/random.h"
#include "score/writers/writers.h"
#include "support/unit.h"

enum { MAX_NOTES = 24 };

static size_t scatter_notes(jp_random *random, jp_heard_note *notes)
{
    size_t count = 1 + (size_t)jp_random_below(random, MAX_NOTES);
    double onset_ms = 0;
    for (size_t i = 0; i < count; i++) {
        double gap_ms = 20 * pow(300, pow(jp_random_between(random, 0, 1), 2));
        notes[i] = (jp_heard_note){.onset_ms = onset_ms,
                                   .duration_ms = gap_ms * jp_random_between(random, 0.1, 1),
                                   .held_ms = gap_ms * jp_random_between(random, 0, 1),
                                   .volume = jp_random_below(random, 3),
                                   .key = jp_random_between(random, 11, 89),
                                   .dies_away = jp_random_below(random, 2)};
        onset_ms += gap_ms;
    }
    return count;
}

static jp_hints random_hints(jp_random *random)
{
    jp_hints hints = {0};
    if (jp_random_below(random, 2))
        hints.bpm = round(jp_random_between(random, JP_MIN_HINT_BPM, JP_MAX_HINT_BPM));
    if (jp_random_below(random, 2))
        hints.tonic = 1 + jp_random_below(random, JP_MAX_KEY);
    if (jp_random_below(random, 2)) {
        hints.count = 1 + jp_random_below(random, JP_MAX_HINT_COUNT);
        hints.unit = 2 << jp_random_below(random, 4);
    }
    return hints;
}

TEST(any_notes_and_hints_give_one_line_that_loads_without_a_warning)
{
    jp_random random = {1};
    for (int trial = 0; trial < 100; trial++) {
        jp_heard_note notes[MAX_NOTES];
        jp_melody melody = {.notes = notes, .count = scatter_notes(&random, notes)};
        jp_job job = {0};
        jp_score score = {0}, loaded = {0};
        jp_buffer text = {0};
        jp_diagnostics loading = {0}, writing = {0};
        jp_add_notating(&job, &melody, random_hints(&random), &score, 1);
        assert_true(jp_job_advance(&job, 1));
        assert_true(jp_score_write_jianpu(&score, &text, &writing));
        assert_true(jp_score_load(text.bytes, text.size, (jp_load_options){0}, &loaded, &loading));
        if (loading.warning_count || loaded.part_count != 1 || loaded.note_count != melody.count)
            fail_msg("trial %d: %s\n%s", trial, loading.warnings[0].text, text.bytes);
        jp_job_free(&job);
        jp_score_free(&score);
        jp_score_free(&loaded);
        jp_buffer_free(&text);
    }
}

TEST(a_tone_of_any_length_is_one_note_or_none)
{
    static const double rates[] = {JP_MIN_SOUND_RATE, 11025, 16000, 192000};
    static const double seconds[] = {0, 0.001, 0.02, 0.1, 0.33};
    for (size_t i = 0; i < JP_COUNT(rates) * JP_COUNT(seconds); i++) {
        double rate = rates[i % JP_COUNT(rates)], length = seconds[i / JP_COUNT(rates)];
        size_t count = 1 + (size_t)(rate * length);
        float *samples = malloc(count * sizeof *samples);
        for (size_t n = 0; n < count; n++)
            samples[n] = (float)sin(2 * JP_PI * 220 * (double)n / rate);
        jp_sound sound = {samples, count, rate};
        jp_melody melody = {0};
        jp_job job = {0};
        jp_add_note_finding(&job, &sound, &melody, 1);
        assert_true(jp_job_advance(&job, 1));
        assert_int_equal(melody.count, length > 0.05);
        if (melody.count) {
            assert_near(melody.notes[0].key, JP_KEY_A4 - 12, 0.05);
            assert_near(melody.notes[0].duration_ms, 1000 * length, 15);
        }
        jp_job_free(&job);
        free(samples);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_notes_and_hints_give_one_line_that_loads_without_a_warning),
        cmocka_unit_test(a_tone_of_any_length_is_one_note_or_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
