#include "render/takes.h"

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "console.h"
#include "render/long_take.h"
#include "render/stereo_room.h"

/* A peak above MAX_PEAK is lowered to FULL_PEAK, and --normalize puts any peak there. */
static const double MAX_PEAK = 0.99, FULL_PEAK = 0.98;
/* This is -100 dB, where env~ and is-sounding.pd find silence. */
static const double MAX_SILENT_SAMPLE = 1e-5;
/* ending.pd looks at the voices every 10 ms, and jp.synth~ counts them after each block. */
enum { POLL_MS = 10, BLOCK_FRAMES = 64 };

bool check_fit(const render_plan *plan, double frames)
{
    double max_frames = jp_audio_max_frames(&plan->format);
    return frames <= max_frames ||
           complain(
               "%s: the score is too long for the %s file holds, which is %.1f hours of this sound",
               plan->input->name, plan->format.is_aiff ? "2 GB that an AIFF" : "4 GB that a WAV",
               max_frames / plan->rate / 3600);
}

static double reported_peak(const pd_task *task)
{
    double peak = 0;
    for (const char *words = NULL; (words = task_next_report(task, "written", words));)
        peak = fmax(peak, strtod(words + strcspn(words, " "), NULL));
    return peak;
}

/* The gain is rounded as a number that is typed into [*~] would be. */
static float choose_gain(double peak, bool should_normalize)
{
    bool is_scaled = peak > MAX_PEAK || (should_normalize && peak > 0);
    double gain = is_scaled ? FULL_PEAK / peak : 1;
    return (float)(gain > 1e-3 ? round(1e9 * gain) / 1e9 : gain);
}

static bool open_take(sound_input *take, const pd_task *task, const char *plain_name)
{
    bool is_open = join_take(task->scratch, plain_name) &&
                   recording_open(take, scratch_path(task->scratch, plain_name).text);
    take->name = "Pd's recording";
    return is_open;
}

/* Counts the frames up to the last one that is louder than `threshold`. */
static uint64_t find_silence(pcm_reader *reader, double threshold)
{
    float samples[PCM_BLOCK_SAMPLES];
    uint64_t end = 0, channels = (uint64_t)reader->channels;
    pcm_rewind(reader);
    for (size_t frames; (frames = pcm_read_floats(reader, samples, PCM_BLOCK_SAMPLES));)
        for (size_t i = 0; i < frames * channels; i++)
            if (fabsf(samples[i]) > threshold)
                end = reader->next_frame - frames + i / channels + 1;
    return end;
}

/* A user's patch is recorded until it has been silent for a while. This gives the length that the
   render would have had, if the patch had counted its voices as jp.synth~ does. */
static bool find_length(const pd_task *task, const render_plan *plan, uint64_t *frames)
{
    sound_input dry = {0}, tail = {0};
    bool is_found = open_take(&dry, task, DRY_TAKE) && open_take(&tail, task, TAIL_TAKE);
    if (is_found) {
        uint64_t silence = find_silence(&dry.reader, 0);
        if (silence == dry.reader.frames)
            silence = find_silence(&dry.reader, MAX_SILENT_SAMPLE);
        double score_end = (double)(dry.reader.frames - tail.reader.frames);
        double block_end = ceil((double)(silence + 1) / BLOCK_FRAMES) * BLOCK_FRAMES;
        double per_ms = plan->rate / 1000.0;
        double polls = fmax(0, floor((block_end - score_end) / (POLL_MS * per_ms)) + 1);
        *frames = (uint64_t)llround(score_end + ((polls + 1) * POLL_MS + plan->reverb_ms) * per_ms);
    }
    recording_close(&dry);
    recording_close(&tail);
    return is_found;
}

static bool write_samples(sound_input *take, float gain, const jp_audio_format *format,
                          command_output *output)
{
    float samples[PCM_BLOCK_SAMPLES];
    uint8_t bytes[PCM_BLOCK_SAMPLES * JP_MAX_SAMPLE_BYTES];
    uint32_t length = (uint32_t)take->reader.frames;
    uint8_t *end = jp_audio_put_header(bytes, format, length);
    if (!output_write(output, bytes, (size_t)(end - bytes)))
        return false;
    for (size_t frames; (frames = pcm_read_floats(&take->reader, samples, PCM_BLOCK_SAMPLES));) {
        size_t count = frames * (size_t)format->channels;
        for (size_t i = 0; i < count; i++)
            samples[i] *= gain;
        end = jp_audio_put_samples(bytes, format, samples, count);
        if (!output_write(output, bytes, (size_t)(end - bytes)))
            return false;
    }
    return recording_is_read(take) &&
           output_write(output, "", jp_audio_data_size(format, length) % 2);
}

/* Take 0 is the mix, and the others are stems. */
static bool open_output_take(sound_input *take, const pd_task *task, int index)
{
    char file[MAX_PLAIN_NAME] = MIX_TAKE;
    if (index > 0)
        snprintf(file, sizeof file, STEM_TAKE, index);
    return open_take(take, task, file);
}

/* Pd has reported the peak of the dry mix, which no longer counts, so the stems are read too. */
static bool add_room_and_find_peak(const pd_task *task, const render_plan *plan, double *peak)
{
    bool is_good = true;
    for (int i = 0; is_good && i <= plan->stem_count; i++) {
        sound_input take = {0};
        float samples[PCM_BLOCK_SAMPLES];
        is_good = open_output_take(&take, task, i) &&
                  (i > 0 || add_stereo_room(&take, task->scratch, plan, peak));
        for (size_t frames;
             is_good && (frames = pcm_read_floats(&take.reader, samples, PCM_BLOCK_SAMPLES));)
            *peak = fmax(*peak, jp_audio_peak(samples, frames * (size_t)plan->channels));
        recording_close(&take);
    }
    return is_good;
}

bool deliver_takes(const pd_task *task, const render_plan *plan, command_output *outputs)
{
    double peak = reported_peak(task);
    uint64_t length = UINT64_MAX;
    bool is_good = (!plan->instrument || find_length(task, plan, &length)) &&
                   (!can_add_stereo_room(plan) || add_room_and_find_peak(task, plan, &peak));
    float gain = choose_gain(peak, plan->options->normalize);
    for (int i = 0; is_good && i <= plan->stem_count; i++) {
        sound_input take = {0};
        is_good = open_output_take(&take, task, i);
        take.reader.frames = take.reader.frames < length ? take.reader.frames : length;
        is_good = is_good && check_fit(plan, (double)take.reader.frames) &&
                  write_samples(&take, gain, &plan->format, &outputs[i]);
        recording_close(&take);
    }
    for (int i = 0; is_good && i <= plan->stem_count; i++)
        is_good = output_commit(&outputs[i]);
    return is_good;
}
