/* `jianpu analyze` and `jianpu transcribe`, which both hand a recording to an object in Pd. */
#include <string.h>

#include "analysis/sound.h"
#include "commands/commands.h"
#include "console.h"
#include "files/mono.h"
#include "files/output.h"
#include "pd/sounds.h"

/* Adds the recording as the array "sound", and returns its rate, or 0 after a failure. */
static double add_subject(pd_task *task, const char *label)
{
    sound_input input = {0};
    double rate = mono_open(&input, task->subject)
                      ? task_add_sound(task, "sound", &input, JP_MAX_SOUND_RATE)
                      : 0;
    if (rate > 0)
        task_show_analysis(task, label, &input, 1);
    recording_close(&input);
    return rate;
}

static bool add_note(pd_task *task, bool is_first, bool is_hit)
{
    pd_patch *patch = &task->patch;
    double rate = add_subject(task, "analyze");
    int analyzer = patch_add(patch, "jp.analyze");
    task_listen(task, (patch_outlet){analyzer, 0}, "done", is_first ? 2 : 3);
    if (!is_first)
        patch_send(patch, analyzer, "read result.timbre");
    patch_send(patch, analyzer, "%s sound %.9g", is_hit ? "hit" : "note", rate);
    patch_send(patch, analyzer, "write result.timbre");
    return rate > 0;
}

static void print_pitch(const pd_task *task, FILE *stream)
{
    char hz[32], key[32];
    const char *pitch = task_next_report(task, "pitch", NULL);
    if (pitch && sscanf(pitch, "%31s %31s", hz, key) == 2)
        fprintf(stream, "%s: %s Hz (key %s of the piano)\n", task->subject, hz, key);
}

/* Each note has a Pd of its own, so that only one recording at a time is in memory. */
bool run_analyze(const command_options *options)
{
    command_output output = {0};
    scratch_folder scratch = {0};
    int count = options->file_count - 1;
    bool is_good = output_open(&output, options->files[count], ".timbre", options) &&
                   output_open_scratch(&output, &scratch);
    for (int i = 0; is_good && i < count; i++) {
        pd_task task = {.scratch = &scratch, .subject = options->files[i], .rate = DEFAULT_RATE};
        is_good = add_note(&task, i == 0, options->hit) && task_run(&task);
        if (is_good)
            print_pitch(&task, output_report_stream(&output));
        task_free(&task);
    }
    is_good = is_good && output_deliver(&output, &scratch, "result.timbre");
    scratch_close(&scratch);
    output_discard(&output);
    return is_good;
}

static bool add_melody(pd_task *task, const command_options *options)
{
    pd_patch *patch = &task->patch;
    double rate = add_subject(task, "transcribe");
    int transcriber = patch_add(patch, "jp.transcribe");
    task_listen(task, (patch_outlet){transcriber, 0}, "done", 2);
    if (options->tempo.text)
        patch_send(patch, transcriber, "tempo %s", options->tempo.text);
    if (options->tonic)
        patch_send(patch, transcriber, "tonic %s", options->tonic);
    if (options->metre) {
        int count_size = (int)strcspn(options->metre, "/");
        patch_send(patch, transcriber, "metre %.*s %s", count_size, options->metre,
                   options->metre + count_size + 1);
    }
    patch_send(patch, transcriber, "melody sound %.9g", rate);
    patch_send(patch, transcriber, "write result.jly");
    return rate > 0;
}

static void print_melody(const pd_task *task, const command_output *output)
{
    size_t count = 0;
    for (const char *note = NULL; (note = task_next_report(task, "note", note));)
        count++;
    const char *tonic = task_next_report(task, "tonic", NULL);
    const char *tempo = task_next_report(task, "tempo", NULL);
    if (tonic && tempo)
        fprintf(output_report_stream(output), "%s: %zu notes in 1=%.*s at 4=%.*s\n", output->name,
                count, (int)strcspn(tonic, " "), tonic, (int)strcspn(tempo, " "), tempo);
}

bool run_transcribe(const command_options *options)
{
    command_output output = {0};
    scratch_folder scratch = {0};
    pd_task task = {.scratch = &scratch, .subject = options->files[0], .rate = DEFAULT_RATE};
    bool is_good = output_open(&output, options->files[1], ".jly", options) &&
                   output_open_scratch(&output, &scratch) && add_melody(&task, options) &&
                   task_run(&task) && output_deliver(&output, &scratch, "result.jly");
    if (is_good)
        print_melody(&task, &output);
    task_free(&task);
    scratch_close(&scratch);
    output_discard(&output);
    return is_good;
}
