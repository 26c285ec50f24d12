/* The files that the user names for writing. "-" is standard output.
   An older file stays whole until the new one is committed. */
#ifndef CLI_FILES_OUTPUT_H
#define CLI_FILES_OUTPUT_H

#include "base/output_file.h"
#include "files/scratch.h"
#include "options.h"

/* Starts as {0}. */
typedef struct {
    const char *name;
    FILE *stream;
    jp_output_file file;
} command_output;

/* Refuses a name that is one of the command's inputs, or whose ending belongs to another format
   than those of `endings`. `name` must outlast the output. */
bool output_open(command_output *output, const char *name, const char *endings,
                 const command_options *options);

bool output_write(command_output *output, const void *bytes, size_t size);
bool output_commit(command_output *output);

/* Does nothing after a commit. */
void output_discard(command_output *output);

/* Opens a scratch folder on the output's disk. */
bool output_open_scratch(const command_output *output, scratch_folder *scratch);

/* Writes a file from the scratch folder, and commits it. */
bool output_deliver(command_output *output, const scratch_folder *scratch, const char *plain_name);

/* Where to print results so that they stay out of the output. */
FILE *output_report_stream(const command_output *output);

#endif
