/* Turns FLAC, Ogg, MP3 and the like into WAV, with the user's libsndfile, sox or ffmpeg. */
#ifndef CLI_FILES_DECODERS_H
#define CLI_FILES_DECODERS_H

#include "files/scratch.h"

typedef struct {
    const scratch_folder *scratch;
    const char *from, *to; /* plain names in the scratch folder */
    const char *name;      /* the user's name for `from` */
    double max_frames;
} decoding;

/* A sound that is too long is refused as soon as its header, or else the decoding, shows it. */
bool decode_sound(const decoding *work);

/* Refuses a sound of more than `max_frames`. */
bool check_length(const char *name, double frames, double rate, double max_frames);

#endif
