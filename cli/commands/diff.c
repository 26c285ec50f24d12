/* `jianpu diff`: the energy of A - B in each 50 ms, against that of the loudest 50 ms of A.
   The files are read a block at a time, so their length does not matter. */
#include <math.h>

#include "base/number.h"
#include "commands/commands.h"
#include "console.h"
#include "files/mono.h"
#include "pd/comparison.h"

enum { WINDOW_MS = 50, DEFAULT_WITHIN_DB = 60 };
static const char DIFFERENCE_FILE[] = "difference.wav";

/* A window that slides by 1 ms. It is summed afresh each time, so that no rounding builds up. */
typedef struct {
    double energies[WINDOW_MS];
    double max_energy;
} sliding_window;

typedef struct {
    sliding_window first, difference;
    double parting; /* when the difference first reaches the threshold, in seconds; or -1 */
} subtraction;

static double slide(sliding_window *window, uint64_t ms, double energy)
{
    double sum = 0;
    window->energies[ms % WINDOW_MS] = jp_is_finite(energy) ? energy : HUGE_VAL;
    for (int i = 0; i < WINDOW_MS; i++)
        sum += window->energies[i];
    window->max_energy = fmax(window->max_energy, sum);
    return sum;
}

/* Reads the next samples of both, where silence follows the shorter, and leaves A - B in `b`. */
static size_t read_difference(pcm_reader *first, pcm_reader *second, size_t frames, double *a,
                              double *b)
{
    size_t channels = (size_t)first->channels;
    size_t a_count = channels * pcm_read(first, a, frames);
    size_t b_count = channels * pcm_read(second, b, frames);
    size_t count = jp_max_size(a_count, b_count);
    for (size_t i = 0; i < count; i++) {
        a[i] = i < a_count ? a[i] : 0;
        b[i] = a[i] - (i < b_count ? b[i] : 0);
    }
    return count;
}

static double energy_of(const double *samples, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += samples[i] * samples[i];
    return sum;
}

static subtraction subtract(pcm_reader *first, pcm_reader *second, double threshold)
{
    subtraction result = {.parting = -1};
    double a[PCM_BLOCK_SAMPLES], b[PCM_BLOCK_SAMPLES];
    pcm_rewind(first);
    pcm_rewind(second);
    size_t count = 1, channels = (size_t)first->channels;
    for (uint64_t ms = 0, frame = 0; count > 0; ms++) {
        double first_energy = 0, difference_energy = 0;
        for (uint64_t end = (uint64_t)((double)(ms + 1) * first->rate / 1000);
             frame < end && (count = read_difference(first, second, (size_t)(end - frame), a, b));
             frame += count / channels) {
            first_energy += energy_of(a, count);
            difference_energy += energy_of(b, count);
        }
        slide(&result.first, ms, first_energy);
        double energy = slide(&result.difference, ms, difference_energy);
        if (result.parting < 0 && energy > 0 && energy >= threshold)
            result.parting = (double)ms / 1000;
    }
    return result;
}

static bool have_same_format(const sound_input *first, const sound_input *second, FILE *stream)
{
    const pcm_reader *a = &first->reader, *b = &second->reader;
    if (a->rate != b->rate)
        fprintf(stream, "%s and %s differ in rate: %g and %g Hz\n", first->name, second->name,
                a->rate, b->rate);
    if (a->channels != b->channels)
        fprintf(stream, "%s and %s differ in channels: %d and %d\n", first->name, second->name,
                a->channels, b->channels);
    return a->rate == b->rate && a->channels == b->channels;
}

/* The threshold is known only after one pass, so a second finds where they part. */
static bool have_same_samples(sound_input *first, sound_input *second, double within_db,
                              FILE *stream)
{
    pcm_reader *a = &first->reader, *b = &second->reader;
    subtraction result = subtract(a, b, HUGE_VAL);
    if (!recording_is_read(first) || !recording_is_read(second))
        return false;
    double loudest = result.first.max_energy, worst = result.difference.max_energy;
    double threshold = loudest * pow(10, -within_db / 10);
    if (!jp_is_finite(worst))
        return complain("%s: the sample at %.3f s is not a finite number",
                        jp_is_finite(loudest) ? second->name : first->name, result.parting);
    bool do_part = worst > 0 && worst >= threshold;
    if (do_part && loudest > 0)
        fprintf(stream, "%s and %s part at %.3f s; the difference reaches %.1f dB\n", first->name,
                second->name, subtract(a, b, threshold).parting, 10 * log10(worst / loudest));
    else if (do_part)
        fprintf(stream, "%s and %s part at %.3f s; the first is silent\n", first->name,
                second->name, subtract(a, b, threshold).parting);
    if (a->frames != b->frames)
        fprintf(stream, "%s and %s differ in length: %.3f and %.3f s (%llu and %llu samples)\n",
                first->name, second->name, recording_seconds(first), recording_seconds(second),
                (unsigned long long)a->frames, (unsigned long long)b->frames);
    return !do_part && a->frames == b->frames;
}

static bool write_difference(pcm_reader *first, pcm_reader *second, const scratch_folder *scratch)
{
    double a[PCM_BLOCK_SAMPLES], b[PCM_BLOCK_SAMPLES];
    float samples[PCM_BLOCK_SAMPLES];
    FILE *stream = scratch_create(scratch, DIFFERENCE_FILE);
    bool is_written = stream && pcm_write_header(stream, first->channels, first->rate, 0);
    pcm_rewind(first);
    pcm_rewind(second);
    for (size_t count;
         is_written && (count = read_difference(first, second, PCM_BLOCK_SAMPLES, a, b));) {
        for (size_t i = 0; i < count; i++)
            samples[i] = (float)b[i];
        is_written = pcm_write_floats(stream, samples, count);
    }
    return scratch_finish(scratch, stream, is_written);
}

static bool draw_difference(sound_input *first, sound_input *second, command_output *picture)
{
    scratch_folder scratch = {0};
    if (!output_open_scratch(picture, &scratch))
        return false;
    sound_input difference = {0};
    bool is_drawn = write_difference(&first->reader, &second->reader, &scratch) &&
                    recording_open(&difference, scratch_path(&scratch, DIFFERENCE_FILE).text);
    difference.name = second->name;
    is_drawn = is_drawn && compare_in_pd(first, &difference, true, picture, NULL);
    recording_close(&difference);
    scratch_close(&scratch);
    return is_drawn;
}

static bool diff(sound_input *first, sound_input *second, command_output *picture, double within_db)
{
    FILE *stream = output_report_stream(picture);
    if (!have_same_format(first, second, stream)) {
        if (picture->stream)
            compare_in_pd(first, second, false, picture, NULL);
        return false;
    }
    bool are_same = have_same_samples(first, second, within_db, stream);
    return (!picture->stream || draw_difference(first, second, picture)) && are_same;
}

bool run_diff(const command_options *options)
{
    sound_input first = {0}, second = {0};
    command_output picture = {0};
    bool has_picture = options->file_count == 3;
    bool (*open)(sound_input *, const char *) = has_picture ? mono_open : recording_open;
    bool are_same = open(&first, options->files[0]) && open(&second, options->files[1]) &&
                    (!has_picture || output_open(&picture, options->files[2], ".png", options)) &&
                    diff(&first, &second, &picture, number_or(options->within, DEFAULT_WITHIN_DB));
    output_discard(&picture);
    recording_close(&first);
    recording_close(&second);
    return are_same;
}
