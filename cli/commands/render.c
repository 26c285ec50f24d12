/* `jianpu render`: one score, or many side by side. */
#include <errno.h>
#include <stdatomic.h>

#include "base/number.h"
#include "commands/commands.h"
#include "console.h"
#include "files/input.h"
#include "files/score_input.h"
#include "pd/library.h"
#include "render/render.h"
#include "system/system.h"

typedef struct {
    const command_options *options;
    jp_load_options load;
    atomic_int next, ended, failed;
} render_queue;

static bool check_options(const command_options *options)
{
    bool sets_synth = options->timbre || options->tuning;
    for (size_t part = 0; part < JP_COUNT(options->part_timbres); part++)
        sets_synth |= options->part_timbres[part] != NULL;
    if (!options->into && options->file_count != 2)
        return misuse("render takes a score and the WAV file to write, or scores and --into");
    if (options->room.text && options->dry)
        return misuse("--room and --dry cannot both be given");
    if (options->patch && sets_synth)
        return misuse("--patch takes the place of jp.synth~, so --timbre, --part and --tuning "
                      "cannot go with it");
    if (options->jobs.text && !options->into)
        return misuse("--jobs goes with --into");
    if (options->stems && !options->into && is_standard_stream(options->files[1]))
        return misuse("--stems cannot go to standard output");
    if (options->into && options->patch && is_standard_stream(options->patch))
        return misuse("--into reads the patch for each score, so it cannot be standard input");
    for (int i = 0; options->into && i < options->file_count; i++)
        if (is_standard_stream(options->files[i]))
            return misuse("--into needs the name of each score, so it cannot read standard input");
    return true;
}

/* Makes the folder, and those on the way to it. */
static bool make_folders(const char *name)
{
    char path[JP_PATH_SIZE];
    for (size_t size = 1; size <= strlen(name); size++) {
        snprintf(path, sizeof path, "%.*s", (int)size, name);
        if ((!name[size] || name[size] == '/') && system_file_kind(path) != FILE_IS_FOLDER &&
            !system_make_folder(path) && (errno != EEXIST || !name[size]))
            return complain("cannot make the folder %s: %s", name, strerror(errno));
    }
    return true;
}

static bool have_same_output(const char *first, const char *second)
{
    first = jp_base_name(first);
    second = jp_base_name(second);
    int size = size_before_ending(first);
    return size == size_before_ending(second) && strncmp(first, second, (size_t)size) == 0;
}

static bool render_into(const render_queue *queue, int index)
{
    const command_options *options = queue->options;
    const char *score = options->files[index], *name = jp_base_name(score);
    char output[2 * JP_PATH_SIZE];
    snprintf(output, sizeof output, "%s/%.*s.wav", options->into, size_before_ending(name), name);
    for (int i = 0; i < index; i++)
        if (have_same_output(options->files[i], score))
            return complain("%s: not rendered, since %s also becomes %s", score, options->files[i],
                            output);
    return render_score(score, output, queue->load, options);
}

static void work_through(void *shared)
{
    render_queue *queue = shared;
    int count = queue->options->file_count;
    for (int index; !system_interruption() && (index = queue->next++) < count;) {
        queue->failed += !render_into(queue, index);
        show_progress("render", (int)(100.0 * ++queue->ended / count));
    }
}

bool run_render(const command_options *options)
{
    render_queue queue = {.options = options};
    char pd[JP_PATH_SIZE];
    if (!check_options(options) || !score_load_options(options, &queue.load) || !find_pd(pd))
        return false;
    if (!options->into)
        return render_score(options->files[0], options->files[1], queue.load, options);
    if (!make_folders(options->into))
        return false;
    int jobs = (int)number_or(options->jobs, system_core_count());
    system_run_threads(jobs < options->file_count ? jobs : options->file_count, work_through,
                       &queue);
    return queue.failed == 0 ||
           complain("%d of %d scores failed", queue.failed, options->file_count);
}
