#include "pd/batch.h"

#include <errno.h>
#include <string.h>

#include "console.h"
#include "pd/library.h"
#include "system/system.h"

enum { MAX_LINE = 4096 };

/* Pd prints the text of a box that it cannot make, and then a line that says so. */
typedef struct {
    char line[MAX_LINE], previous[MAX_LINE];
    size_t size;
} line_reader;

const char *text_after(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static bool handle_line(const pd_batch *batch, line_reader *reader)
{
    const char *line = reader->line, *error = text_after(line, "error: ");
    const char *logged = text_after(line, "verbose(") ? strchr(line, ' ') : NULL;
    const char *text = logged ? logged + 1 : error;
    if (text && strcmp(text, "... couldn't create") == 0)
        return batch->handle(batch->listener, PD_MISSING_OBJECT, reader->previous);
    snprintf(reader->previous, sizeof reader->previous, "%s",
             text ? text + strspn(text, " ") : line);
    if (logged && text_after(line, "verbose(0)"))
        return true; /* This is the text of a box, or the like. */
    if (error || text_after(line, "verbose(1)"))
        return batch->handle(batch->listener, PD_ERROR, text);
    /* Pd 0.53 does not mark this one as an error. */
    bool is_unconnected = strstr(line, ") connection failed") != NULL;
    return batch->handle(batch->listener, is_unconnected ? PD_ERROR : PD_PRINTED, line);
}

/* The end of a line that is too long is dropped. */
static bool handle_bytes(const pd_batch *batch, line_reader *reader, const char *bytes, int size)
{
    for (int i = 0; i < size; i++) {
        if (bytes[i] == '\n') {
            reader->line[reader->size] = '\0';
            reader->size = 0;
            if (!handle_line(batch, reader))
                return false;
        } else if (bytes[i] != '\r' && reader->size + 1 < MAX_LINE) {
            reader->line[reader->size++] = bytes[i];
        }
    }
    return true;
}

static pd_outcome follow(const pd_batch *batch, child_process *pd)
{
    line_reader reader = {0};
    char bytes[MAX_LINE];
    double deadline = system_seconds() + batch->timeout;
    for (int size; (size = system_read(pd, bytes, sizeof bytes)) >= 0;) {
        if (system_interruption() || !handle_bytes(batch, &reader, bytes, size))
            return PD_STOPPED;
        if (batch->timeout > 0 && system_seconds() > deadline)
            return PD_TIMED_OUT;
    }
    return PD_ENDED;
}

static bool write_patch(const pd_batch *batch, const pd_patch *patch)
{
    jp_buffer text = {0};
    patch_write(patch, batch->library, &text);
    bool is_written = scratch_write(batch->scratch, "jianpu-command.pd", &text);
    jp_buffer_free(&text);
    return is_written;
}

pd_outcome pd_batch_run(pd_batch *batch, const pd_patch *patch)
{
    if (!find_library(batch->library) || !find_pd(batch->program) || !write_patch(batch, patch))
        return PD_NOT_STARTED;
    char rate[16];
    snprintf(rate, sizeof rate, "%d", batch->rate);
    const char *words[] = {
        batch->program, "-batch", "-nogui", "-noaudio", "-nomidi",           "-noprefs", "-nrt",
        "-stderr",      "-r",     rate,     "-open",    "jianpu-command.pd", NULL};
    child_process *pd = system_spawn(words, batch->scratch->path);
    if (!pd) {
        complain("cannot start %s: %s", batch->program, strerror(errno));
        return PD_NOT_STARTED;
    }
    pd_outcome outcome = follow(batch, pd);
    batch->status = system_end(pd, outcome != PD_ENDED);
    return outcome;
}
