/* A folder for the files of one piece of work. Pd runs in it, and knows the user's files only as
   copies with plain names, since it would split a name at a space or take one for a number. */
#ifndef CLI_FILES_SCRATCH_H
#define CLI_FILES_SCRATCH_H

#include "base/buffer.h"
#include "base/path.h"

enum { MAX_PLAIN_NAME = 32 };

/* Starts as {0}. */
typedef struct {
    char path[JP_PATH_SIZE - MAX_PLAIN_NAME];
    const char *output; /* the user's file beside which it lies, or NULL */
} scratch_folder;

typedef struct {
    char text[JP_PATH_SIZE];
} path_text;

/* It lies beside `output`, whose disk has the space, or else among the temporary files. */
bool scratch_open(scratch_folder *scratch, const char *output);
void scratch_close(scratch_folder *scratch);

path_text scratch_path(const scratch_folder *scratch, const char *plain_name);

/* Opens a file for writing, or gives NULL. scratch_finish closes it, and reports any failure. */
FILE *scratch_create(const scratch_folder *scratch, const char *plain_name);
bool scratch_finish(const scratch_folder *scratch, FILE *stream, bool is_written);
bool scratch_write(const scratch_folder *scratch, const char *plain_name, const jp_buffer *content);

/* Says that a file in the folder could not be written, in the user's terms. Returns false. */
bool scratch_fail(const scratch_folder *scratch, const char *reason);

#endif
