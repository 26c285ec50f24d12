#include "files/mono.h"

#include "analysis/resample.h"
#include "base/number.h"
#include "console.h"
#include "system/system.h"

/* Channels cancel if their sum has less than this share of the power that unrelated ones give. */
static const double MIN_POWER_SHARE = 0.25;
enum { LOBES = 32, RESAMPLING_SLICES = 100 };

typedef struct {
    sound_input *input;
    float signs[JP_MAX_CHANNELS];
} channel_mixer;

bool mono_open(sound_input *input, const char *name)
{
    if (!recording_open_within(input, name, MAX_MONO_FRAMES))
        return false;
    double rate = input->reader.rate;
    return (rate >= JP_MIN_SOUND_RATE && rate <= JP_MAX_SOUND_RATE) ||
           complain("%s: the sample rate must be from %d to %d, not %.0f", name, JP_MIN_SOUND_RATE,
                    JP_MAX_SOUND_RATE, rate);
}

/* Sums each channel's products with one of them, or with itself if `other` is -1.
   Returns the energy of the channels' sum. */
static double correlate(pcm_reader *reader, int other, double *products)
{
    double samples[PCM_BLOCK_SAMPLES], energy = 0;
    pcm_rewind(reader);
    for (size_t frames; (frames = pcm_read(reader, samples, PCM_BLOCK_SAMPLES));)
        for (const double *frame = samples; frames--; frame += reader->channels) {
            double sum = 0;
            for (int channel = 0; channel < reader->channels; channel++) {
                products[channel] += frame[channel] * frame[other < 0 ? channel : other];
                sum += frame[channel];
            }
            energy += sum * sum;
        }
    return energy;
}

static channel_mixer start_mixing(sound_input *input)
{
    channel_mixer mixer = {.input = input};
    pcm_reader *reader = &input->reader;
    double energies[JP_MAX_CHANNELS] = {0}, products[JP_MAX_CHANNELS] = {0}, total = 0;
    double energy_of_sum = reader->channels > 1 ? correlate(reader, -1, energies) : 0;
    int loudest = 0;
    for (int channel = 0; channel < reader->channels; channel++) {
        total += energies[channel];
        loudest = energies[channel] > energies[loudest] ? channel : loudest;
    }
    if (energy_of_sum < MIN_POWER_SHARE * total)
        correlate(reader, loudest, products);
    for (int channel = 0; channel < reader->channels; channel++)
        mixer.signs[channel] = products[channel] < 0 ? -1 : 1;
    pcm_rewind(reader);
    return mixer;
}

/* Mixes the next block, and returns its size. That is 0, with a message, after a failure. */
static size_t mix_block(const channel_mixer *mixer, float *mono)
{
    pcm_reader *reader = &mixer->input->reader;
    double samples[PCM_BLOCK_SAMPLES], start = (double)reader->next_frame;
    size_t frames = pcm_read(reader, samples, PCM_BLOCK_SAMPLES);
    const double *sample = samples;
    for (size_t i = 0; i < frames; i++) {
        float mean = 0;
        for (int channel = 0; channel < reader->channels; channel++, sample++) {
            if (!(fabs(*sample) <= JP_MAX_SOUND_SAMPLE))
                return complain("%s: it holds %g at %.3f s; samples must lie within %.0f",
                                mixer->input->name, *sample, (start + (double)i) / reader->rate,
                                JP_MAX_SOUND_SAMPLE);
            mean += (mixer->signs[channel] * (float)*sample - mean) / (float)(channel + 1);
        }
        mono[i] = mean;
    }
    if (!frames)
        recording_is_read(mixer->input);
    return frames;
}

bool mono_write(sound_input *input, const scratch_folder *scratch, const char *plain_name)
{
    const pcm_reader *reader = &input->reader;
    FILE *stream = scratch_create(scratch, plain_name);
    channel_mixer mixer = start_mixing(input);
    float mono[PCM_BLOCK_SAMPLES];
    bool is_written = stream && pcm_write_header(stream, 1, reader->rate, (uint32_t)reader->frames);
    size_t count = 1;
    while (is_written && reader->next_frame < reader->frames && (count = mix_block(&mixer, mono)))
        is_written = pcm_write_floats(stream, mono, count);
    return scratch_finish(scratch, stream, is_written) && count > 0;
}

bool mono_read(sound_input *input, double max_rate, jp_job *job, jp_sound *sound)
{
    float *samples = jp_job_allocate(job, (size_t)input->reader.frames, sizeof *samples);
    *sound = (jp_sound){samples, (size_t)input->reader.frames, input->reader.rate};
    channel_mixer mixer = start_mixing(input);
    for (size_t done = 0, count; samples && done < sound->count; done += count)
        if (!(count = mix_block(&mixer, samples + done)))
            return false;
    jp_add_resampling(job, sound, fmin(sound->rate, max_rate), LOBES, sound, 1);
    for (int slice = 1; slice <= RESAMPLING_SLICES; slice++)
        if (system_interruption() || !jp_job_advance(job, (double)slice / RESAMPLING_SLICES))
            return complain("%s: %s", input->name, job->problem.text);
    return true;
}

bool mono_write_sound(const jp_sound *sound, const scratch_folder *scratch, const char *plain_name)
{
    FILE *stream = scratch_create(scratch, plain_name);
    bool is_written = stream && pcm_write_header(stream, 1, sound->rate, (uint32_t)sound->count) &&
                      pcm_write_floats(stream, sound->samples, sound->count);
    return scratch_finish(scratch, stream, is_written);
}
