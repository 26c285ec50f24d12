/* A WAV file holds half as long a sound in floats as in 16 bits. So Pd records a very long take in
   two files, and the command joins them. */
#ifndef CLI_RENDER_LONG_TAKE_H
#define CLI_RENDER_LONG_TAKE_H

#include "render/plan.h"

/* The second file has this before the take's name. */
#define SECOND_FILE_PREFIX "second-"

/* When the second file begins, or 0 if one file is enough. */
double second_file_ms(const render_plan *plan);

/* Appends the second file to the first, if there is one, and removes it. */
bool join_take(const scratch_folder *scratch, const char *plain_name);

#endif
