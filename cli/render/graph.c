#include "render/graph.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/pitch.h"
#include "render/long_take.h"
#include "render/stereo_room.h"
#include "system/system.h"

enum { NOTE_OUTLET = 0, END_OUTLET = 3, VOICES = 256, CACHED_NOTES = 128 };
/* The first and the last part are panned this far, which leaves a little of each on both sides. */
static const double MAX_PAN = 0.7;
static const double MIN_PROGRESS_SECONDS = 20;

typedef struct {
    pd_task *task;
    pd_patch *patch;
    const render_plan *plan;
    int score, ending, reports;
    /* The dry sound: one source, or one for each stem. */
    patch_outlet sources[MAX_RENDERED_PARTS][2];
    int source_count, take_count;
} render_graph;

static bool is_plain_word(const char *word)
{
    for (const char *c = word; *c; c++)
        if (!isalpha((unsigned char)*c) && (c == word || !strchr("0123456789_-", *c)))
            return false;
    return true;
}

/* A file of that name comes before a built-in name. Returns the word to send, or NULL. */
static const char *name_or_copy(pd_task *task, const char *name, const char *ending)
{
    return is_plain_word(name) && system_file_kind(name) != FILE_IS_ORDINARY
               ? name
               : task_copy_file(task, name, ending);
}

/* Part 0 stands for all parts. */
static bool send_timbre(const render_graph *g, int synth, int part, const char *timbre)
{
    const char *word = timbre ? name_or_copy(g->task, timbre, ".timbre") : NULL;
    if (word && part > 0)
        patch_send(g->patch, synth, "part %d timbre %s", part, word);
    else if (word)
        patch_send(g->patch, synth, "timbre %s", word);
    return word || !timbre;
}

/* The scale starts on the score's own tonic. */
static bool send_tuning(const render_graph *g, int synth)
{
    const command_options *options = g->plan->options;
    const char *word = name_or_copy(g->task, options->tuning, ".scl");
    if (!word)
        return false;
    char tonic[JP_PITCH_TEXT_SIZE];
    double key = g->plan->input->score.keys[0].tonic + options->transpose.value;
    jp_format_note_name((int)lrint(jp_clamp(key, 1, JP_MAX_KEY)), tonic);
    patch_send(g->patch, synth, "tonic %s", tonic);
    patch_send(g->patch, synth, "tuning %s", word);
    return true;
}

/* Without gestures a note names no instrument, so a MIDI file's drums are given their kit here. */
static const char *timbre_of_part(const render_plan *plan, int part)
{
    const jp_score *score = &plan->input->score;
    if (plan->options->part_timbres[part] || score->dialect != JP_DIALECT_MIDI)
        return plan->options->part_timbres[part];
    int drum_majority = 0;
    for (size_t i = 0; i < score->note_count; i++)
        if (score->notes[i].part == part)
            drum_majority += score->notes[i].is_drum ? 1 : -1;
    return drum_majority > 0 ? "drums" : NULL;
}

static bool add_synth(render_graph *g)
{
    const render_plan *plan = g->plan;
    const command_options *options = plan->options;
    char parts[32] = "";
    if (plan->stem_count > 1)
        snprintf(parts, sizeof parts, "-parts %d", plan->stem_count);
    int synth = patch_add(g->patch, "jp.synth~ -voices %d -cache %d %s %s", VOICES, CACHED_NOTES,
                          options->stereo ? "-stereo" : "", parts);
    int outlet = 0;
    for (int i = 0; i < g->source_count; i++)
        for (int channel = 0; channel < plan->channels; channel++)
            g->sources[i][channel] = (patch_outlet){synth, outlet++};
    patch_connect(g->patch, g->score, NOTE_OUTLET, synth, 0);
    patch_connect(g->patch, synth, outlet, g->ending, 1);
    bool is_good = send_timbre(g, synth, 0, options->timbre);
    for (int part = 1; is_good && part <= plan->part_count; part++) {
        is_good = send_timbre(g, synth, part, timbre_of_part(plan, part));
        if (options->stereo && plan->part_count > 1)
            patch_send(g->patch, synth, "part %d pan %g", part,
                       MAX_PAN * (2.0 * (part - 1) / (plan->part_count - 1) - 1));
    }
    return is_good && (!options->tuning || send_tuning(g, synth));
}

/* Pd adds the signals that meet in an inlet. */
static void connect_dry(const render_graph *g, int channel, int box, int inlet)
{
    for (int i = 0; i < g->source_count; i++)
        patch_connect(g->patch, g->sources[i][channel].box, g->sources[i][channel].outlet, box,
                      inlet);
}

static int add_take(render_graph *g, const char *file, patch_outlet start)
{
    int recorder = patch_add(g->patch, "jp.record~ %d", g->plan->channels);
    patch_send(g->patch, recorder, "open -bytes 4 %s", file);
    patch_send_on(g->patch, start, recorder, "start");
    patch_connect(g->patch, g->ending, 0, recorder, 0);
    patch_connect(g->patch, recorder, 0, g->reports, 0);
    g->take_count++;
    double split_ms = start.box == LOADBANG_BOX ? second_file_ms(g->plan) : 0;
    if (split_ms > 0) {
        patch_outlet split = {patch_add(g->patch, "delay %.0f", split_ms), 0};
        patch_send(g->patch, split.box, "bang");
        patch_send_on(g->patch, split, recorder, "open -bytes 4 " SECOND_FILE_PREFIX "%s", file);
        patch_send_on(g->patch, split, recorder, "start");
        g->take_count++;
    }
    return recorder;
}

/* For stems, each part has a copy of the patch. */
static void add_user_patch(render_graph *g)
{
    const user_patch *file = g->plan->instrument;
    for (int i = 0; i < g->source_count; i++) {
        int instrument = patch_add_file(g->patch, file->path), notes = instrument;
        if (g->source_count > 1) {
            notes = patch_add(g->patch, "cli/patches/only-part %d", i + 1);
            patch_connect(g->patch, notes, 0, instrument, 0);
        }
        patch_connect(g->patch, g->score, NOTE_OUTLET, notes, 0);
        for (int channel = 0; channel < g->plan->channels; channel++)
            g->sources[i][channel] = (patch_outlet){
                instrument, file->signal_outlets[channel % file->signal_outlet_count]};
    }
    int listener = patch_add(g->patch, "cli/patches/is-sounding");
    patch_connect(g->patch, g->score, END_OUTLET, listener, 2);
    patch_connect(g->patch, listener, 0, g->ending, 1);
    int dry = add_take(g, DRY_TAKE, (patch_outlet){LOADBANG_BOX, 0});
    add_take(g, TAIL_TAKE, (patch_outlet){g->score, END_OUTLET});
    for (int channel = 0; channel < g->plan->channels; channel++) {
        connect_dry(g, channel, listener, channel);
        connect_dry(g, channel, dry, channel);
    }
}

/* Each side of a stereo room has its own seed. */
static void add_mix(render_graph *g)
{
    int recorder = add_take(g, MIX_TAKE, (patch_outlet){LOADBANG_BOX, 0});
    for (int channel = 0; channel < g->plan->channels; channel++) {
        if (can_add_stereo_room(g->plan)) {
            connect_dry(g, channel, recorder, channel);
            continue;
        }
        int reverb = patch_add(g->patch, "jp.reverb~");
        connect_dry(g, channel, reverb, 0);
        patch_connect(g->patch, reverb, 0, recorder, channel);
        if (g->plan->room_ms)
            patch_send(g->patch, reverb, "room %s%s", g->plan->room_ms, channel ? " 2" : "");
        else if (g->plan->options->dry)
            patch_send(g->patch, reverb, "wet 0");
    }
}

static void add_stems(render_graph *g)
{
    for (int i = 0; i < g->plan->stem_count; i++) {
        char file[MAX_PLAIN_NAME];
        snprintf(file, sizeof file, STEM_TAKE, i + 1);
        int recorder = add_take(g, file, (patch_outlet){LOADBANG_BOX, 0});
        for (int channel = 0; channel < g->plan->channels; channel++)
            patch_connect(g->patch, g->sources[i][channel].box, g->sources[i][channel].outlet,
                          recorder, channel);
    }
}

static void send_number(const render_graph *g, const char *selector, number_option number)
{
    if (number.text)
        patch_send(g->patch, g->score, "%s %s", selector, number.text);
}

static void start_playing(const render_graph *g)
{
    const command_options *options = g->plan->options;
    if (options->dialect)
        patch_send(g->patch, g->score, "dialect %s", options->dialect);
    send_number(g, "movement", options->movement);
    if (options->gestures)
        patch_send(g->patch, g->score, "gestures 1");
    if (options->chords)
        patch_send(g->patch, g->score, "chords 1");
    patch_send(g->patch, g->score, "read score.input");
    patch_send(g->patch, patch_add(g->patch, "send pd"), "dsp 1");
    send_number(g, "transpose", options->transpose);
    send_number(g, "tempo", options->tempo);
    send_number(g, "swing", options->swing);
    patch_send(g->patch, g->score, "play");
}

bool build_render(pd_task *task, const render_plan *plan)
{
    render_graph g = {.task = task, .patch = &task->patch, .plan = plan};
    g.source_count = plan->stem_count ? plan->stem_count : 1;
    g.score = patch_add(g.patch, "jp.score");
    g.ending = patch_add(g.patch, "cli/patches/ending %.17g", plan->reverb_ms);
    g.reports = patch_add(g.patch, "trigger anything");
    patch_connect(g.patch, g.score, END_OUTLET, g.ending, 0);
    if (plan->instrument)
        add_user_patch(&g);
    else if (!add_synth(&g))
        return false;
    add_mix(&g);
    add_stems(&g);
    start_playing(&g);
    task_listen(task, (patch_outlet){g.reports, 0}, "written", g.take_count);
    if (plan->shows_progress && plan->seconds > MIN_PROGRESS_SECONDS)
        task_show_progress(task, "render", 1000 * plan->seconds);
    return scratch_write(task->scratch, "score.input", &plan->input->bytes);
}
