#include "pd/task.h"

#include <stdlib.h>

#include "base/number.h"
#include "console.h"
#include "files/input.h"

typedef struct {
    pd_task *task;
    const pd_batch *batch;
} task_listener;

const char *task_copy_file(pd_task *task, const char *name, const char *ending)
{
    for (int i = 0; i < task->copy_count; i++)
        if (strcmp(task->copies[i].name, name) == 0)
            return task->copies[i].plain_name;
    int index = task->copy_count++;
    char *plain_name = task->copies[index].plain_name;
    snprintf(plain_name, MAX_PLAIN_NAME, "input-%02d%s", index, ending);
    task->copies[index].name = name;
    return input_copy(name, task->scratch, plain_name) ? plain_name : NULL;
}

void task_listen(pd_task *task, patch_outlet outlet, const char *last, int count)
{
    pd_patch *patch = &task->patch;
    int filter = patch_add(patch, "route %s", last);
    patch_connect(patch, outlet.box, outlet.outlet, patch_add(patch, "print report"), 0);
    patch_connect(patch, outlet.box, outlet.outlet, filter, 0);
    patch_connect(patch, filter, 0, patch_add(patch, "cli/patches/finish %d", count), 0);
}

void task_show_progress(pd_task *task, const char *label, double ms)
{
    task->progress_label = label;
    patch_add(&task->patch, "cli/patches/progress %g", ms / 100);
}

/* Prints one of an object's messages without the object's name, and with the user's file names. */
static void retell(const pd_task *task, const char *label, const char *text)
{
    static const char *const requests[] = {"note: ", "hit: ", "melody: "};
    if (text_after(text, "jp.") && strstr(text, ": "))
        text = strstr(text, ": ") + 2;
    for (size_t i = 0; i < JP_COUNT(requests); i++)
        if (text_after(text, requests[i])) {
            complain("%s%s: %s", label, task->subject, text_after(text, requests[i]));
            return;
        }
    for (int i = 0; i < task->copy_count; i++) {
        const char *found = strstr(text, task->copies[i].plain_name);
        if (found) {
            complain("%s%.*s%s%s", label, (int)(found - text), text, task->copies[i].name,
                     found + strlen(task->copies[i].plain_name));
            return;
        }
    }
    complain("%s%s", label, text);
}

static void explain_error(const pd_task *task, const char *text)
{
    if (task->memory_mb > 0 && (strstr(text, "out of memory") || strstr(text, "resize failed")))
        complain("%s: out of memory; this work needs about %.0f MB", task->subject,
                 task->memory_mb);
    else if (task->user_patch && !text_after(text, "jp.score") && !text_after(text, "jp.record~") &&
             !text_after(text, "jp.reverb~"))
        complain("%s: %s", task->user_patch, text);
    else if (strstr(text, "cannot write ") && strstr(text, ": "))
        scratch_fail(task->scratch, strrchr(text, ':') + 2);
    else
        retell(task, "", text);
}

static void explain_missing(const task_listener *listener, const char *box)
{
    const char *user_patch = listener->task->user_patch;
    if (user_patch && strcmp(box, "jp.score") != 0)
        complain("%s: Pd cannot create [%s]", user_patch, box);
    else
        complain("%s cannot load the objects in %s: are they built, and for this Pd?",
                 listener->batch->program, listener->batch->library);
}

static void handle_printed(pd_task *task, const char *line)
{
    const char *text;
    if ((text = text_after(line, "report: ")))
        jp_buffer_append(&task->reports, text, strlen(text) + 1);
    else if ((text = text_after(line, "progress: ")) && task->progress_label)
        show_progress(task->progress_label, (int)strtol(text, NULL, 10));
    else if (text_after(line, "finished: "))
        task->has_finished = true;
    else if (text_after(line, "warning: jp.score: score.input"))
        return; /* The command has read the score too, and has printed these. */
    else if ((text = text_after(line, "warning: ")))
        retell(task, "warning: ", text);
    else if (task->user_patch && strstr(line, ": ")) /* It comes from a [print]. */
        complain("%s: %s", task->user_patch, line);
}

static bool handle_line(void *owner, pd_line_kind kind, const char *text)
{
    const task_listener *listener = owner;
    if (kind == PD_PRINTED)
        handle_printed(listener->task, text);
    else if (kind == PD_ERROR)
        explain_error(listener->task, text);
    else
        explain_missing(listener, text);
    return kind == PD_PRINTED;
}

bool task_run(pd_task *task)
{
    pd_batch batch = {.scratch = task->scratch, .rate = task->rate, .handle = handle_line};
    task_listener listener = {task, &batch};
    batch.listener = &listener;
    pd_outcome outcome = pd_batch_run(&batch, &task->patch);
    if (task->progress_label)
        clear_progress();
    if (outcome != PD_ENDED)
        return false;
    if (!task->has_finished)
        return complain("%s: %s ended with status %d before the work was done", task->subject,
                        batch.program, batch.status);
    return !task->reports.out_of_memory || complain("out of memory");
}

void task_free(pd_task *task)
{
    patch_free(&task->patch);
    jp_buffer_free(&task->reports);
}

const char *task_next_report(const pd_task *task, const char *selector, const char *previous)
{
    const jp_buffer *reports = &task->reports;
    size_t start = previous ? (size_t)(previous - reports->bytes) + strlen(previous) + 1 : 0;
    for (; start < reports->size; start += strlen(reports->bytes + start) + 1) {
        const char *words = text_after(reports->bytes + start, selector);
        if (words && *words == ' ')
            return words + 1;
    }
    return NULL;
}
