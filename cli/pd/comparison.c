#include "pd/comparison.h"

#include <stdlib.h>

#include "analysis/sound.h"
#include "pd/sounds.h"

/* The distance and the spectrograms end at 10 kHz. So two recordings with more samples than this
   between them, which is five minutes each at 48 kHz, are resampled to save memory. */
enum { MAX_FRAMES_AT_FULL_RATE = 28800000, REDUCED_RATE = 22050 };

static bool add_requests(pd_task *task, sound_input *first, sound_input *second, bool is_difference,
                         bool has_picture, bool has_distance)
{
    bool is_long = first->reader.frames + second->reader.frames > MAX_FRAMES_AT_FULL_RATE;
    double max_rate = is_long ? REDUCED_RATE : JP_MAX_SOUND_RATE;
    double first_rate = task_add_sound(task, "first", first, max_rate);
    double second_rate = first_rate > 0 ? task_add_sound(task, "second", second, max_rate) : 0;
    pd_patch *patch = &task->patch;
    int analyzer = patch_add(patch, "jp.analyze"), requests = has_picture + has_distance;
    task_listen(task, (patch_outlet){analyzer, 0}, "done", requests);
    task_show_analysis(task, "compare", first, requests);
    if (has_picture)
        patch_send(patch, analyzer, "picture %s result.png first second %.9g %.9g",
                   is_difference ? "-difference" : "", first_rate, second_rate);
    if (has_distance)
        patch_send(patch, analyzer, "compare first second %.9g %.9g", first_rate, second_rate);
    return second_rate > 0;
}

bool compare_in_pd(sound_input *first, sound_input *second, bool is_difference,
                   command_output *picture, double *distance)
{
    scratch_folder scratch = {0};
    pd_task task = {.scratch = &scratch, .subject = first->name, .rate = DEFAULT_RATE};
    bool is_good = output_open_scratch(picture, &scratch) &&
                   add_requests(&task, first, second, is_difference, picture->stream, distance) &&
                   task_run(&task) &&
                   (!picture->stream || output_deliver(picture, &scratch, "result.png"));
    const char *report = task_next_report(&task, "distance", NULL);
    if (report && distance)
        *distance = strtod(report, NULL);
    task_free(&task);
    scratch_close(&scratch);
    return is_good;
}
