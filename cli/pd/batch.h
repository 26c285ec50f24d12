/* Runs a patch in `pd -batch`, and hands over what it prints, line by line.
   Pd's status ignores errors, so the lines are all that tell how it went. */
#ifndef CLI_PD_BATCH_H
#define CLI_PD_BATCH_H

#include "files/scratch.h"
#include "pd/patch.h"

enum { DEFAULT_RATE = 48000 };

typedef enum { PD_PRINTED, PD_ERROR, PD_MISSING_OBJECT } pd_line_kind;

/* `text` is an error without its "error: ", or the text of the missing object's box.
   Returning false stops Pd. */
typedef bool line_handler(void *listener, pd_line_kind kind, const char *text);

typedef struct {
    const scratch_folder *scratch;
    int rate;
    double timeout; /* in seconds; 0 for none */
    line_handler *handle;
    void *listener;
    /* These are filled in. */
    char program[JP_PATH_SIZE], library[JP_PATH_SIZE];
    int status;
} pd_batch;

typedef enum { PD_NOT_STARTED, PD_ENDED, PD_STOPPED, PD_TIMED_OUT } pd_outcome;

/* A message has been printed where Pd is not started. An interrupt stops it. */
pd_outcome pd_batch_run(pd_batch *batch, const pd_patch *patch);

/* The rest of the text, or NULL unless it starts with `prefix`. */
const char *text_after(const char *text, const char *prefix);

#endif
