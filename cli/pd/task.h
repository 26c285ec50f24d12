/* Has Pd do one piece of work. Its first error ends the work, and is told in the user's terms. */
#ifndef CLI_PD_TASK_H
#define CLI_PD_TASK_H

#include "pd/batch.h"
#include "score/score.h"

enum { MAX_COPIES = JP_MAX_PARTS + 4 };

/* Starts as {0}, but for the fields up to the patch. */
typedef struct {
    const scratch_folder *scratch;
    const char *subject;    /* the user's file that errors in the sound or the score are about */
    const char *user_patch; /* its name, if one takes part */
    int rate;
    pd_patch patch;

    const char *progress_label;
    struct {
        char plain_name[MAX_PLAIN_NAME];
        const char *name;
    } copies[MAX_COPIES];
    int copy_count;
    double memory_mb;  /* what the work needs, if that may be more than the machine has */
    jp_buffer reports; /* the messages that reached [print report], each ended by a zero */
    bool has_finished;
} pd_task;

/* Copies the user's file for Pd, and returns its plain name, or NULL. */
const char *task_copy_file(pd_task *task, const char *name, const char *ending);

/* Keeps what the outlet sends as reports. The work is finished after `count` of the kind `last`. */
void task_listen(pd_task *task, patch_outlet outlet, const char *last, int count);

/* Shows progress for work that takes so much logical time. */
void task_show_progress(pd_task *task, const char *label, double ms);

bool task_run(pd_task *task);
void task_free(pd_task *task);

/* The words after `selector` in the next such report, or NULL. `previous` is NULL at first. */
const char *task_next_report(const pd_task *task, const char *selector, const char *previous);

#endif
