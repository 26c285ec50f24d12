/* Turns FLAC, Ogg, MP3 and the like into WAV, with the user's libsndfile, sox or ffmpeg. */
#ifndef CLI_FILES_DECODERS_H
#define CLI_FILES_DECODERS_H

#include "files/scratch.h"

/* `from` and `to` are plain names in the scratch folder, and `name` is the user's name for `from`.
 */
bool decode_sound(const scratch_folder *scratch, const char *from, const char *to,
                  const char *name);

#endif
