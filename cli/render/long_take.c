#include "render/long_take.h"

#include <math.h>

#include "files/pcm.h"

double second_file_ms(const render_plan *plan)
{
    jp_audio_format take = {.channels = plan->channels, .sample_bytes = sizeof(float)};
    double file_seconds = (double)jp_audio_max_frames(&take) / plan->rate;
    /* The margins leave room for any tail, and make sure that the score still plays then. */
    if (plan->seconds < 0.9 * file_seconds)
        return 0;
    return 1000 * fmin(0.9 * plan->seconds, file_seconds - 1);
}

/* The header is left with no length, as a stream's is. */
static bool append(FILE *first, pcm_reader *second)
{
    float samples[PCM_BLOCK_SAMPLES];
    bool is_written = pcm_write_header(first, second->channels, second->rate, 0) &&
                      fseeko(first, 0, SEEK_END) == 0;
    for (size_t frames;
         is_written && (frames = pcm_read_floats(second, samples, PCM_BLOCK_SAMPLES));)
        is_written = pcm_write_floats(first, samples, frames * (size_t)second->channels);
    return is_written && second->next_frame == second->frames;
}

bool join_take(const scratch_folder *scratch, const char *plain_name)
{
    char second_name[MAX_PLAIN_NAME];
    snprintf(second_name, sizeof second_name, SECOND_FILE_PREFIX "%s", plain_name);
    path_text path = scratch_path(scratch, second_name);
    FILE *second = jp_open_file(path.text, "rb");
    if (!second)
        return true;
    pcm_reader reader;
    FILE *first = jp_open_file(scratch_path(scratch, plain_name).text, "r+b");
    bool is_joined = scratch_finish(scratch, first,
                                    first && pcm_open(&reader, second) && append(first, &reader));
    fclose(second);
    jp_remove_file(path.text);
    return is_joined;
}
