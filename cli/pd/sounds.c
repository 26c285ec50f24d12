#include "pd/sounds.h"

#include "files/mono.h"

/* An array takes 8 bytes for a sample, the object's copy 4, and its analysis about 4 more. */
enum { BYTES_PER_SAMPLE = 16 };
/* A request takes this share of its sound's length in logical time. */
static const double REQUEST_SHARE = 0.08;
static const double MIN_PROGRESS_SECONDS = 20;

static bool write_resampled(sound_input *input, double rate, const scratch_folder *scratch,
                            const char *file)
{
    jp_job job = {0};
    jp_sound sound;
    bool is_written =
        mono_read(input, rate, &job, &sound) && mono_write_sound(&sound, scratch, file);
    jp_job_free(&job);
    return is_written;
}

double task_add_sound(pd_task *task, const char *array, sound_input *input, double max_rate)
{
    char file[MAX_PLAIN_NAME];
    snprintf(file, sizeof file, "%s.wav", array);
    double rate = fmin(input->reader.rate, max_rate);
    if (!(rate < input->reader.rate ? write_resampled(input, rate, task->scratch, file)
                                    : mono_write(input, task->scratch, file)))
        return 0;
    task->memory_mb += BYTES_PER_SAMPLE * rate * recording_seconds(input) / 1e6;
    patch_add(&task->patch, "table %s", array);
    int reader = patch_add(&task->patch, "soundfiler");
    patch_send(&task->patch, reader, "read -resize %s %s", file, array);
    return rate;
}

void task_show_analysis(pd_task *task, const char *label, const sound_input *input, int requests)
{
    double seconds = recording_seconds(input);
    if (seconds > MIN_PROGRESS_SECONDS)
        task_show_progress(task, label, 1000 * REQUEST_SHARE * seconds * requests);
}
