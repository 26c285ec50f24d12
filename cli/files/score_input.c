#include "files/score_input.h"

#include "console.h"
#include "files/input.h"
#include "score/readers/readers.h"

static bool find_dialect(const char *name, jp_dialect *dialect)
{
    char choices[200] = "";
    for (*dialect = JP_DIALECT_AUTO; *dialect <= JP_LAST_DIALECT; ++*dialect) {
        if (strcmp(name, jp_dialect_name(*dialect)) == 0)
            return true;
        snprintf(choices + strlen(choices), sizeof choices - strlen(choices), "%s%s",
                 *choices ? ", " : "", jp_dialect_name(*dialect));
    }
    return complain("the dialect must be one of %s, not %s", choices, name);
}

bool score_load_options(const command_options *options, jp_load_options *load)
{
    *load = (jp_load_options){.movement = (int)options->movement.value};
    if (load->movement != options->movement.value)
        return complain("the movement must be a whole number, not %s", options->movement.text);
    return !options->dialect || find_dialect(options->dialect, &load->dialect);
}

bool print_diagnostics(FILE *stream, const char *name, const jp_diagnostics *diagnostics,
                       bool has_succeeded)
{
    for (int i = 0; i < diagnostics->warning_count; i++)
        print_problem(stream, name, "warning: ", &diagnostics->warnings[i]);
    if (!has_succeeded)
        print_problem(stream, name, "", &diagnostics->error);
    return has_succeeded;
}

bool score_input_load(score_input *input, const char *name, jp_load_options load, FILE *stream)
{
    input->name = name;
    if (!input_read(name, JP_MAX_SCORE_BYTES, &input->bytes))
        return false;
    bool is_loaded = jp_score_load(input->bytes.bytes ? input->bytes.bytes : "", input->bytes.size,
                                   load, &input->score, &input->diagnostics);
    return print_diagnostics(stream, name, &input->diagnostics, is_loaded);
}

void score_input_free(score_input *input)
{
    jp_buffer_free(&input->bytes);
    jp_score_free(&input->score);
}

double written_bpm(const jp_tempo_mark *mark)
{
    return mark->is_fermata ? 2 * mark->bpm : mark->bpm;
}

double score_seconds_at(const jp_score *score, jp_beats position, const command_options *options)
{
    double speed = options->tempo.value > 0 ? options->tempo.value / written_bpm(score->tempos) : 1;
    return jp_score_ms_at(score, jp_beats_value(position)) / 1000 / speed;
}
