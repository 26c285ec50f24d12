/* `jianpu verify`. The listening is in analysis/verify/. */
#include "analysis/verify/verify.h"
#include "base/number.h"
#include "base/pitch.h"
#include "commands/commands.h"
#include "console.h"
#include "files/mono.h"
#include "files/score_input.h"
#include "system/system.h"

enum { DEFAULT_CENTS = 25, DEFAULT_MS = 40, NOTES_PER_LOOK = 10 };
/* The sound is resampled to save time. It keeps the first two harmonics of the highest note. */
static const double MIN_RATE = 12000, RATE_PER_HZ = 5;

/* Notes with no pitched sound are left out, so `written` gives each one's note in the score. */
typedef struct {
    jp_expected_note *notes;
    const jp_note **written;
    size_t count;
    double max_hz;
} expected_list;

static double sounding_key(const jp_note *note, const command_options *options)
{
    return note->key + options->transpose.value;
}

static bool list_notes(const score_input *input, const command_options *options, jp_job *job,
                       expected_list *list)
{
    const jp_score *score = &input->score;
    list->notes = jp_job_allocate(job, score->note_count, sizeof *list->notes);
    list->written = jp_job_allocate(job, score->note_count, sizeof(const jp_note *));
    if (job->has_failed)
        return complain("%s: out of memory", input->name);
    for (const jp_note *note = score->notes; note < score->notes + score->note_count; note++) {
        double key = sounding_key(note, options), hz = jp_key_to_hz(key, JP_A4_HZ);
        if (note->key == 0 || note->volume <= 0)
            continue;
        if (key < 1 || key > JP_MAX_KEY)
            return complain("%s: --transpose takes a note beyond keys 1 to %d", input->name,
                            JP_MAX_KEY);
        list->written[list->count] = note;
        list->notes[list->count++] = (jp_expected_note){
            score_seconds_at(score, note->start, options),
            score_seconds_at(score, jp_beats_add(note->start, note->length), options), hz,
            note->volume, note->part};
        list->max_hz = fmax(list->max_hz, hz);
    }
    return list->count > 0 || complain("%s: it has no pitched notes to listen for", input->name);
}

static bool listen_for_notes(const jp_verification *verification, const char *name)
{
    jp_job job = {0};
    jp_add_verification(&job, verification, 1);
    size_t looks = jp_batch_count(verification->note_count, NOTES_PER_LOOK);
    bool is_good = true;
    for (size_t look = 1; is_good && look <= looks; look++) {
        is_good = !system_interruption() && jp_job_advance(&job, (double)look / (double)looks);
        show_progress("verify", (int)(100 * look / looks));
    }
    clear_progress();
    if (!is_good)
        complain("%s: %s", name, job.problem.text);
    jp_job_free(&job);
    return is_good;
}

/* Beats count from 1 in the metre's unit, and those of a pickup end with its bar. */
static void print_location(const score_input *input, const jp_note *note)
{
    const jp_score *score = &input->score;
    int64_t bar = jp_score_bar_at(score, note->start);
    const jp_bar_run *run = jp_score_bar_run_at(score, jp_beats_value(note->start));
    double quarters =
        jp_beats_value(jp_beats_subtract(note->start, jp_score_bar_start(score, bar)));
    double skipped = bar == 0 ? run->count - jp_beats_value(run->bar_length) * run->unit / 4 : 0;
    printf("%s: bar %lld, beat %.4g, part %d: ", input->name, (long long)bar,
           1 + fmax(skipped, 0) + quarters * run->unit / 4, note->part);
}

static void print_fault(jp_note_verdict verdict, double key, double seconds)
{
    char name[JP_PITCH_TEXT_SIZE];
    jp_format_note_name((int)lrint(key), name);
    printf("%s at %.2f s is ", name, seconds);
    if (verdict.finding == JP_NOTE_IS_MISSING) {
        puts("missing");
    } else if (verdict.finding == JP_NOTE_IS_REPLACED) {
        jp_format_note_name((int)lrint(fmax(key + verdict.error, 1)), name);
        printf("%s: %s sounds in its place\n", fabs(verdict.error) > 1 ? "missing" : "out of tune",
               name);
    } else if (verdict.finding == JP_NOTE_IS_OUT_OF_TUNE) {
        printf("out of tune: %.0f cents %s\n", fabs(verdict.error),
               verdict.error > 0 ? "sharp" : "flat");
    } else {
        printf("out of time: %.0f ms %s\n", 1000 * fabs(verdict.error),
               verdict.error > 0 ? "late" : "early");
    }
}

static bool report(const score_input *input, const expected_list *list,
                   const jp_note_verdict *verdicts, const command_options *options)
{
    size_t faults = 0, unjudged = 0;
    for (size_t i = 0; i < list->count; i++) {
        unjudged += verdicts[i].finding == JP_NOTE_IS_UNJUDGED;
        if (verdicts[i].finding == JP_NOTE_IS_RIGHT || verdicts[i].finding == JP_NOTE_IS_UNJUDGED)
            continue;
        faults++;
        print_location(input, list->written[i]);
        print_fault(verdicts[i], sounding_key(list->written[i], options), list->notes[i].start);
    }
    if (unjudged == list->count)
        return complain("%s: every note is too short or too high to judge", input->name);
    printf("%s: %zu of %zu notes are right", options->files[1], list->count - unjudged - faults,
           list->count - unjudged);
    if (unjudged > 0)
        printf("; %zu more are too short or too high to judge", unjudged);
    putchar('\n');
    return faults == 0;
}

static bool verify(const score_input *input, sound_input *recording, jp_job *job,
                   const command_options *options)
{
    expected_list list = {0};
    jp_sound sound;
    if (!list_notes(input, options, job, &list))
        return false;
    jp_verification verification = {&sound,
                                    list.notes,
                                    list.count,
                                    number_or(options->cents, DEFAULT_CENTS),
                                    number_or(options->ms, DEFAULT_MS) / 1000,
                                    jp_job_allocate(job, list.count, sizeof(jp_note_verdict))};
    return mono_read(recording, fmax(MIN_RATE, RATE_PER_HZ * list.max_hz), job, &sound) &&
           listen_for_notes(&verification, recording->name) &&
           report(input, &list, verification.verdicts, options);
}

bool run_verify(const command_options *options)
{
    if (options->tempo.text && options->tempo.value <= 0)
        return complain("the tempo must be above 0, not %s", options->tempo.text);
    jp_load_options load;
    score_input input = {0};
    sound_input recording = {0};
    jp_job job = {0};
    bool is_right = score_load_options(options, &load) &&
                    score_input_load(&input, options->files[0], load, stderr) &&
                    mono_open(&recording, options->files[1]) &&
                    verify(&input, &recording, &job, options);
    jp_job_free(&job);
    recording_close(&recording);
    score_input_free(&input);
    return is_right;
}
