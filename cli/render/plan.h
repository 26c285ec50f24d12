/* What a render is to make, worked out from the score and the options. */
#ifndef CLI_RENDER_PLAN_H
#define CLI_RENDER_PLAN_H

#include "base/audio_file.h"
#include "files/score_input.h"
#include "pd/user_patch.h"

/* Pd records floats under these names. The command then scales them, so it renders only once. */
#define MIX_TAKE "mix.wav"
#define STEM_TAKE "stem-%d.wav"
/* For a user's patch, these show where the sound ends: all of it dry, and all after the score. */
#define DRY_TAKE "dry.wav"
#define TAIL_TAKE "tail.wav"

enum { MAX_RENDERED_PARTS = JP_MAX_PARTS + 1 }; /* The chords are one more. */

typedef struct {
    const command_options *options;
    const score_input *input;
    const user_patch *instrument; /* NULL for jp.synth~ */
    int rate, channels, part_count, stem_count;
    jp_audio_format format; /* of the outputs */
    double seconds;         /* of the score */
    const char *room_ms;    /* NULL for the three echoes, or for no reverb */
    double reverb_ms;
    bool shows_progress;
} render_plan;

#endif
