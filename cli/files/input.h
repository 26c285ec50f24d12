/* The files that the user names for reading. "-" is standard input. */
#ifndef CLI_FILES_INPUT_H
#define CLI_FILES_INPUT_H

#include <string.h>

#include "files/scratch.h"

static inline bool is_standard_stream(const char *name)
{
    return strcmp(name, "-") == 0;
}

/* NULL, with a message, unless it is an ordinary file that may be read. */
FILE *input_open(const char *name);
void input_close(FILE *stream);

/* `limit` is in bytes, a whole number of MB. `content` starts as {0}, and is always to be freed. */
bool input_read(const char *name, size_t limit, jp_buffer *content);

/* Copies the file into the scratch folder. */
bool input_copy(const char *name, const scratch_folder *scratch, const char *plain_name);

#endif
