#include "render/render.h"

#include <stdlib.h>
#include <string.h>

#include "console.h"
#include "render/graph.h"
#include "render/takes.h"
#include "score/transport/accompaniment.h"

#define SOUND_ENDINGS JP_WAV_ENDINGS " " JP_AIFF_ENDINGS
#define STEREO_ROOM_MS "1200"
enum { LAST_ECHO_MS = 400, DEFAULT_BITS = 16 };

/* It is too large for a stack. The first output is the mix, and the others are stems. */
typedef struct {
    score_input input;
    user_patch instrument;
    scratch_folder scratch;
    command_output outputs[1 + MAX_RENDERED_PARTS];
    path_text stem_names[MAX_RENDERED_PARTS];
} render_files;

int size_before_ending(const char *name)
{
    const char *base = jp_base_name(name), *ending = strrchr(base, '.');
    return (int)(ending && ending > base ? (size_t)(ending - name) : strlen(name));
}

static bool read_instrument(render_files *files, const char *name)
{
    const user_patch *patch = &files->instrument;
    if (!user_patch_read(&files->instrument, name, &files->scratch))
        return false;
    if (patch->inlet_count == 0)
        return complain("%s: it needs an [inlet] for the notes", name);
    return patch->signal_outlet_count == 1 || patch->signal_outlet_count == 2 ||
           complain("%s: it needs one or two [outlet~], and has %d", name,
                    patch->signal_outlet_count);
}

static render_plan make_plan(const render_files *files, const command_options *options)
{
    const jp_score *score = &files->input.score;
    render_plan plan = {.options = options,
                        .input = &files->input,
                        .instrument = options->patch ? &files->instrument : NULL,
                        .rate = (int)number_or(options->rate, DEFAULT_RATE),
                        .room_ms = options->room.text,
                        .shows_progress = !options->into};
    plan.channels = options->stereo || files->instrument.signal_outlet_count == 2 ? 2 : 1;
    plan.format = (jp_audio_format){plan.channels, (int)number_or(options->bits, DEFAULT_BITS) / 8,
                                    (uint32_t)plan.rate,
                                    jp_has_ending(files->outputs->name, JP_AIFF_ENDINGS)};
    plan.seconds = score_seconds_at(score, score->length, options);
    plan.part_count = options->chords && score->chord_names.count > 0 ? jp_accompaniment_part(score)
                                                                      : score->part_count;
    plan.stem_count = options->stems ? plan.part_count : 0;
    if (options->stereo && !options->dry && !plan.room_ms)
        plan.room_ms = STEREO_ROOM_MS;
    if (!options->dry)
        plan.reverb_ms = plan.room_ms ? strtod(plan.room_ms, NULL) : LAST_ECHO_MS;
    return plan;
}

/* Of a folder of scores, some may have fewer parts than --part names. */
static bool check_plan(const render_plan *plan)
{
    const score_input *input = plan->input;
    for (int part = plan->part_count + 1; part <= MAX_RENDERED_PARTS; part++)
        if (plan->options->part_timbres[part] && !plan->options->into)
            return complain("%s: there is no part %d; it has %d", input->name, part,
                            plan->part_count);
    return check_fit(plan, plan->seconds * plan->rate);
}

static bool open_stems(render_files *files, const render_plan *plan)
{
    const char *mix = files->outputs->name;
    int size = size_before_ending(mix);
    const char *ending = jp_has_ending(mix, JP_AIFF_ENDINGS) ? mix + size : ".wav";
    for (int i = 0; i < plan->stem_count; i++) {
        char *name = files->stem_names[i].text;
        snprintf(name, sizeof(path_text), "%.*s-%d%s", size, mix, i + 1, ending);
        if (!output_open(&files->outputs[1 + i], name, SOUND_ENDINGS, plan->options))
            return false;
    }
    return true;
}

static bool play(render_files *files, const command_options *options)
{
    render_plan plan = make_plan(files, options);
    pd_task task = {.scratch = &files->scratch,
                    .subject = files->input.name,
                    .user_patch = options->patch,
                    .rate = plan.rate};
    bool is_good = check_plan(&plan) && open_stems(files, &plan) && build_render(&task, &plan) &&
                   task_run(&task) && deliver_takes(&task, &plan, files->outputs);
    task_free(&task);
    return is_good;
}

bool render_score(const char *score_name, const char *output_name, jp_load_options load,
                  const command_options *options)
{
    render_files *files = calloc(1, sizeof *files);
    if (!files)
        return complain("out of memory");
    bool is_good = output_open(files->outputs, output_name, SOUND_ENDINGS, options) &&
                   score_input_load(&files->input, score_name, load, stderr) &&
                   output_open_scratch(files->outputs, &files->scratch) &&
                   (!options->patch || read_instrument(files, options->patch)) &&
                   play(files, options);
    scratch_close(&files->scratch);
    for (int i = 0; i <= MAX_RENDERED_PARTS; i++)
        output_discard(&files->outputs[i]);
    score_input_free(&files->input);
    free(files);
    return is_good;
}
