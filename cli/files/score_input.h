/* A score that the user names, read by the same cores as jp.score uses. */
#ifndef CLI_FILES_SCORE_INPUT_H
#define CLI_FILES_SCORE_INPUT_H

#include <stdio.h>

#include "options.h"

/* Starts as {0}, and is always to be freed. */
typedef struct {
    const char *name;
    jp_buffer bytes;
    jp_score score;
    jp_diagnostics diagnostics;
} score_input;

/* Takes --dialect and --movement. */
bool score_load_options(const command_options *options, jp_load_options *load);

/* Prints the warnings and the error on `stream`. */
bool score_input_load(score_input *input, const char *name, jp_load_options load, FILE *stream);
void score_input_free(score_input *input);

/* Prints the warnings, and the error unless the work has succeeded. Returns `has_succeeded`. */
bool print_diagnostics(FILE *stream, const char *name, const jp_diagnostics *diagnostics,
                       bool has_succeeded);

/* The tempo as the score states it, before a fermata halves it. */
double written_bpm(const jp_tempo_mark *mark);

/* The time of a beat in seconds, at the user's --tempo if there is one. */
double score_seconds_at(const jp_score *score, jp_beats position, const command_options *options);

#endif
