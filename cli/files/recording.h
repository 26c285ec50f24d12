/* A sound file that the user names, of any format. */
#ifndef CLI_FILES_RECORDING_H
#define CLI_FILES_RECORDING_H

#include <math.h>

#include "files/pcm.h"
#include "files/scratch.h"

/* Starts as {0}, and is always to be closed. */
typedef struct {
    const char *name;
    pcm_reader reader;
    scratch_folder scratch; /* only for standard input, and for a compressed file */
} sound_input;

/* Refuses a file with no samples or with too many, and warns of one that was cut short. */
bool recording_open_within(sound_input *input, const char *name, double max_frames);
void recording_close(sound_input *input);

static inline bool recording_open(sound_input *input, const char *name)
{
    return recording_open_within(input, name, HUGE_VAL);
}

/* Says why, if reading has stopped before the end. */
bool recording_is_read(const sound_input *input);

static inline double recording_seconds(const sound_input *input)
{
    return (double)input->reader.frames / input->reader.rate;
}

#endif
