#include "fuzz.h"

#include <math.h>
#include <string.h>

#include "base/pitch.h"
#include "base/utf8.h"
#include "score/layout/engrave.h"
#include "score/transport/transport.h"
#include "score/writers/svg.h"
#include "score/writers/voices_as_parts.h"
#include "score/writers/writers.h"

/* Longer scores find nothing new in the writers, and slow the search down. */
enum { MAX_WRITTEN = 500, MAX_PRINTED = 100 };

void require_utf8(const char *text, size_t size)
{
    for (size_t offset = 0, step; offset < size; offset += step)
        REQUIRE((step = jp_utf8_valid_size(text + offset, size - offset)) > 0);
}

static void check_problem(const jp_problem *problem)
{
    REQUIRE(problem->text[0] && problem->line >= 0 && problem->column >= 0);
    require_utf8(problem->text, strlen(problem->text));
}

static void check_score(const jp_score *score)
{
    REQUIRE(score->note_count > 0 && score->note_count <= JP_MAX_NOTES);
    REQUIRE(score->tempos[0].start.numerator == 0 && score->keys[0].start.numerator == 0);
    REQUIRE(score->bar_runs[0].start.numerator == 0);
    require_utf8(score->lyrics.bytes, score->lyrics.size);
    require_utf8(score->title.bytes, score->title.size);
    for (const jp_note *note = score->notes; note < score->notes + score->note_count; note++) {
        REQUIRE(note->start.numerator >= 0 && note->length.numerator > 0);
        REQUIRE(note == score->notes || jp_beats_compare(note[-1].start, note->start) <= 0);
        REQUIRE(note->key == 0 || (note->key >= 1 && note->key <= JP_MAX_KEY));
        REQUIRE(note->volume >= 0 && note->volume <= 1);
        REQUIRE(note->part >= 1 && note->part <= score->part_count);
        REQUIRE(note->lyric == 0 || note->lyric <= score->lyrics.size);
    }
}

static void check_copy(const jp_score *score, const jp_buffer *text, bool is_exact)
{
    static jp_diagnostics diagnostics;
    jp_score copy = {0};
    REQUIRE(jp_score_load(text->bytes, text->size, (jp_load_options){0}, &copy, &diagnostics));
    /* A performance is quantised, which merges unisons and drums. */
    bool has_all = score->is_performance || copy.note_count == score->note_count;
    if (diagnostics.warning_count || !has_all)
        fprintf(stderr, "%s\n%s\n", text->bytes, has_all ? diagnostics.warnings->text : "");
    REQUIRE(copy.dialect == JP_DIALECT_JIANPU && diagnostics.warning_count == 0);
    REQUIRE(has_all);
    is_exact &= !score->is_performance;
    /* Further voices of a part become parts. */
    jp_score page;
    REQUIRE(jp_voices_as_parts(score, &page));
    for (size_t i = 0; is_exact && i < copy.note_count; i++) {
        const jp_note *a = &page.notes[i], *b = &copy.notes[i];
        REQUIRE(a->key == b->key && a->part == b->part);
        REQUIRE(!jp_beats_compare(a->start, b->start) && !jp_beats_compare(a->length, b->length));
    }
    free(page.notes);
    jp_score_free(&copy);
}

/* Engraves a line from the middle, as a view does. */
static void check_excerpt(const jp_score *score)
{
    enum { MAX_NOTES = 16 };
    static jp_diagnostics diagnostics;
    jp_beats middle = score->notes[score->note_count / 2].start;
    jp_sheet sheet;
    jp_system system = {0};
    bool ok = true;
    for (jp_sheet_begin(&sheet, score, middle, MAX_NOTES); ok && !jp_sheet_is_ready(&sheet);)
        ok = jp_sheet_step(&sheet, &diagnostics);
    REQUIRE(ok ? jp_engrave_system(&system, &sheet, jp_sheet_locate(&sheet, middle),
                                   &(jp_page_format){400, 0, JP_MAX_ROWS})
               : strstr(diagnostics.error.text, "limit") != NULL);
    jp_system_free(&system);
    jp_sheet_free(&sheet);
}

static void check_writers(const jp_score *score)
{
    static jp_diagnostics diagnostics;
    jp_buffer midi = {0}, text = {0};
    REQUIRE(jp_score_write_midi(score, &midi, &diagnostics));
    diagnostics.warning_count = 0;
    if (jp_score_write_jianpu(score, &text, &diagnostics))
        check_copy(score, &text, diagnostics.warning_count == 0);
    else
        REQUIRE(strstr(diagnostics.error.text, "limit"));
    jp_buffer_free(&midi);
    jp_buffer_free(&text);
}

static void check_printing(const jp_score *score)
{
    static jp_diagnostics diagnostics;
    jp_buffer svg = {0};
    if (jp_score_write_svg(score, &svg, &diagnostics))
        require_utf8(svg.bytes, svg.size);
    else
        REQUIRE(strstr(diagnostics.error.text, "limit"));
    jp_buffer_free(&svg);
    check_excerpt(score);
}

/* Plays the start of the score with gestures and chords on, and takes the score over. */
static void check_playing(jp_score *score)
{
    enum { MAX_EVENTS = 500 };
    static jp_transport transport;
    jp_problem problem;
    jp_transport_init(&transport);
    jp_transport_gestures(&transport, true);
    jp_transport_chords(&transport, true);
    REQUIRE(jp_transport_load(&transport, score, false, &problem));
    REQUIRE(jp_transport_play(&transport, &problem));
    jp_event event;
    for (int i = 0; i < MAX_EVENTS && jp_transport_wake_time(&transport) != JP_NEVER; i++) {
        jp_transport_set_time(&transport, jp_transport_wake_time(&transport));
        if (jp_transport_next(&transport, &event) && event.kind == JP_EVENT_NOTE)
            REQUIRE(event.key >= 1 && event.key <= JP_MAX_KEY && event.ms > 0);
    }
    jp_transport_free(&transport);
}

static void check_load(jp_dialect dialect, const uint8_t *data, size_t size)
{
    static jp_diagnostics diagnostics;
    jp_score score = {0};
    if (!jp_score_load((const char *)data, size, (jp_load_options){.dialect = dialect}, &score,
                       &diagnostics)) {
        check_problem(&diagnostics.error);
        REQUIRE(!score.notes && score.note_count == 0);
        return;
    }
    for (int i = 0; i < diagnostics.warning_count; i++)
        check_problem(&diagnostics.warnings[i]);
    check_score(&score);
    double extent = fmax((double)score.note_count, jp_beats_value(score.length) * score.part_count);
    if (extent <= MAX_WRITTEN)
        check_writers(&score);
    if (extent <= MAX_PRINTED)
        check_printing(&score);
    check_playing(&score);
    jp_score_free(&score);
}

void fuzz_dialect(jp_dialect dialect, const uint8_t *data, size_t size)
{
    /* One input in eight has its dialect detected, so that detection is fuzzed too. */
    check_load(size % 8 == 0 ? JP_DIALECT_AUTO : dialect, data, size);
}
