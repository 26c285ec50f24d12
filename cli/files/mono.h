/* A recording as one channel, for analysis: the mean of its channels. Where they would cancel,
   those that oppose the loudest one are inverted first. */
#ifndef CLI_FILES_MONO_H
#define CLI_FILES_MONO_H

#include "analysis/job.h"
#include "analysis/sound.h"
#include "files/recording.h"

/* A little over an hour at 48 kHz. Pd needs 12 bytes for each, and its analysis a few more. */
enum { MAX_MONO_FRAMES = 175000000 };

/* Opens a recording, but refuses at once one that is too long, or whose rate is out of range. */
bool mono_open(sound_input *input, const char *name);

/* Writes a WAV file of floats, and needs no memory for it. */
bool mono_write(sound_input *input, const scratch_folder *scratch, const char *plain_name);

/* Reads it into the memory of `job`, which starts as {0}, at no more than `max_rate`. */
bool mono_read(sound_input *input, double max_rate, jp_job *job, jp_sound *sound);

/* Writes a sound from memory as mono_write does. */
bool mono_write_sound(const jp_sound *sound, const scratch_folder *scratch, const char *plain_name);

#endif
