/* `jianpu check`. */
#include "base/pitch.h"
#include "commands/commands.h"
#include "console.h"
#include "files/score_input.h"
#include "system/system.h"

static size_t count_pitched_notes(const jp_score *score)
{
    size_t count = 0;
    for (size_t i = 0; i < score->note_count; i++)
        count += score->notes[i].key != 0;
    return count;
}

static void print_changes(size_t count)
{
    if (count > 0)
        printf(", and %zu change%s", count, count > 1 ? "s" : "");
    putchar('\n');
}

static size_t count_metre_changes(const jp_score *score)
{
    size_t count = 0;
    for (const jp_bar_run *run = score->bar_runs + 1; run < score->bar_runs + score->bar_run_count;
         run++)
        count += run->count != run[-1].count || run->unit != run[-1].unit;
    return count;
}

static size_t count_tempo_changes(const jp_score *score)
{
    size_t count = 0;
    for (size_t i = 1; i < score->tempo_count; i++)
        count += written_bpm(&score->tempos[i]) != written_bpm(&score->tempos[i - 1]);
    return count;
}

static void explain_music(const jp_score *score)
{
    char tonic[JP_PITCH_TEXT_SIZE];
    jp_format_tonic(score->keys[0].tonic, tonic);
    printf("  key: 1=%s%s", tonic, score->keys[0].is_minor ? ", in its relative minor" : "");
    print_changes(score->key_count - 1);
    printf("  metre: %d/%d", score->bar_runs[0].count, score->bar_runs[0].unit);
    print_changes(count_metre_changes(score));
    printf("  tempo: 4=%g%s", written_bpm(score->tempos),
           score->names_tempo ? "" : " (the default)");
    print_changes(count_tempo_changes(score));
    int64_t bars = jp_score_bar_at(score, score->length);
    bars -= jp_beats_equal(jp_score_bar_start(score, bars), score->length);
    double beats = jp_beats_value(score->length);
    printf("  parts: %d\n  notes: %zu\n  bars: %lld%s\n  length: %g beats, %.1f s\n",
           score->part_count, count_pitched_notes(score), (long long)bars,
           score->bar_runs[0].first_bar == 0 ? ", after a pickup" : "", beats,
           jp_score_ms_at(score, beats) / 1000);
}

static void explain(const score_input *input, bool is_loaded, const jp_explanation *explanation)
{
    if (!is_loaded && !explanation->encoding)
        return;
    printf("%s:\n", input->name);
    if (is_loaded) {
        printf("  dialect: %s", jp_dialect_name(input->score.dialect));
        if (explanation->dialect_reason)
            printf(" (%s)", explanation->dialect_reason);
        putchar('\n');
    }
    if (explanation->encoding)
        printf("  encoding: %s\n", explanation->encoding);
    for (int i = 0; i < explanation->convention_count; i++)
        printf("  assumed: %s\n", explanation->conventions[i]);
    if (is_loaded)
        explain_music(&input->score);
    for (size_t i = 0; i < explanation->skipped_count; i++) {
        const jp_skipped_text *skipped = &explanation->skipped[i];
        printf("%s:%d:%d: skipped %s: %s\n", input->name, skipped->line, skipped->column,
               skipped->reason, skipped->text);
    }
    if (explanation->unlisted_count > 0)
        printf("%s:0:0: skipped %zu more\n", input->name, explanation->unlisted_count);
}

static bool check(const char *name, jp_load_options load, const command_options *options)
{
    jp_explanation explanation = {0};
    score_input input = {.diagnostics.explanation = options->explain ? &explanation : NULL};
    bool is_loaded = score_input_load(&input, name, load, stdout);
    const jp_score *score = &input.score;
    if (options->explain)
        explain(&input, is_loaded, &explanation);
    else if (is_loaded && system_is_terminal(stderr))
        fprintf(stderr, "%s: %zu notes in %d part(s) and %g beats of dialect %s\n", name,
                count_pitched_notes(score), score->part_count, jp_beats_value(score->length),
                jp_dialect_name(score->dialect));
    fflush(stdout);
    jp_explanation_free(&explanation);
    score_input_free(&input);
    return is_loaded && !(options->strict && input.diagnostics.warning_count > 0);
}

bool run_check(const command_options *options)
{
    jp_load_options load;
    if (!score_load_options(options, &load))
        return false;
    bool are_all_good = true;
    for (int i = 0; i < options->file_count && !system_interruption(); i++)
        are_all_good &= check(options->files[i], load, options);
    return are_all_good;
}
