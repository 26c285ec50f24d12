#include "files/decoders.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "console.h"
#include "files/pcm.h"
#include "system/system.h"

/* After a refusal the next decoder is tried. A failure has been reported, and ends the work. */
typedef enum {
    DECODER_IS_ABSENT,
    DECODER_REFUSED,
    DECODER_FAILED,
    DECODER_SUCCEEDED
} decoder_result;

bool check_length(const char *name, double frames, double rate, double max_frames)
{
    return frames <= max_frames ||
           complain("%s: too long at %.1f minutes or more; the limit at %.0f Hz is %.1f", name,
                    frames / rate / 60, rate, floor(max_frames / rate / 6) / 10);
}

/* ---- libsndfile is loaded at run time, so that the command runs without it */

/* These are its SF_INFO, three functions and constants, as sndfile.h declares them. */
typedef struct {
    int64_t frames;
    int rate, channels, format, sections, is_seekable;
} sndfile_info;
typedef void *sndfile_open(const char *path, int mode, sndfile_info *info);
typedef int64_t sndfile_read(void *file, float *samples, int64_t frames);
typedef int sndfile_close(void *file);
enum { SNDFILE_READ_MODE = 0x10, SNDFILE_TYPE_MASK = 0xfff0000, SNDFILE_MPEG = 0x230000 };

/* The header gets the length that the file states, so that its reader notices one that was cut
   short. That of an MP3 file may be an estimate, and that of a stream is INT64_MAX. */
static uint32_t stated_frames(const sndfile_info *info)
{
    bool is_exact = (info->format & SNDFILE_TYPE_MASK) != SNDFILE_MPEG;
    jp_audio_format format = {.channels = info->channels, .sample_bytes = sizeof(float)};
    return is_exact && info->frames <= jp_audio_max_frames(&format) ? (uint32_t)info->frames : 0;
}

static bool copy_samples(const decoding *work, void *file, const sndfile_info *info)
{
    sndfile_read *read = (sndfile_read *)system_sndfile_function("sf_readf_float");
    FILE *stream = scratch_create(work->scratch, work->to);
    float samples[PCM_BLOCK_SAMPLES];
    bool is_written =
        stream && pcm_write_header(stream, info->channels, info->rate, stated_frames(info));
    double total = 0;
    for (int64_t frames; is_written && total <= work->max_frames &&
                         (frames = read(file, samples, PCM_BLOCK_SAMPLES / info->channels)) > 0;
         total += (double)frames)
        is_written = !system_interruption() &&
                     pcm_write_floats(stream, samples, (size_t)(frames * info->channels));
    return scratch_finish(work->scratch, stream, is_written) &&
           check_length(work->name, total, info->rate, work->max_frames);
}

static decoder_result try_libsndfile(const decoding *work)
{
    sndfile_open *open = (sndfile_open *)system_sndfile_function("sf_open");
    if (!open)
        return DECODER_IS_ABSENT;
    sndfile_info info = {0};
    void *file = open(scratch_path(work->scratch, work->from).text, SNDFILE_READ_MODE, &info);
    if (!file)
        return DECODER_REFUSED;
    bool is_copied = (info.frames == INT64_MAX ||
                      check_length(work->name, (double)info.frames, info.rate, work->max_frames)) &&
                     copy_samples(work, file, &info);
    ((sndfile_close *)system_sndfile_function("sf_close"))(file);
    return is_copied ? DECODER_SUCCEEDED : DECODER_FAILED;
}

/* ---- sox and ffmpeg */

/* A damaged file can make a program loop for ever. One that has printed its first line, and then
   decodes nothing for this long, is ended. */
enum { MAX_STALL_SECONDS = 5, MAX_LOG_BYTES = 1 << 16 };

/* Both print the input's length as "Duration: 01:02:03.45". Returns 0 where it is not known. */
static double stated_seconds(const char *log)
{
    const char *text = strstr(log, "Duration");
    if (!text || strstr(log, "Estimating duration"))
        return 0;
    text += strlen("Duration");
    text += strspn(text, " ");
    double seconds = 0;
    for (char *end; *text == ':'; text = end)
        seconds = 60 * seconds + (double)strtol(text + 1, &end, 10);
    return seconds;
}

/* The header of what has been decoded so far, or {0}. */
static pcm_reader peek_at_output(const decoding *work)
{
    FILE *stream = jp_open_file(scratch_path(work->scratch, work->to).text, "rb");
    pcm_reader reader;
    bool has_header = stream && pcm_open(&reader, stream);
    if (stream)
        fclose(stream);
    return has_header ? reader : (pcm_reader){0};
}

/* It succeeds if the program ends by itself. `log` keeps the start of what that prints. */
static decoder_result watch_program(const decoding *work, child_process *child, jp_buffer *log)
{
    char text[4096];
    double deadline = HUGE_VAL;
    uint64_t decoded = 0;
    for (int size = 0; size >= 0;) {
        size = system_read(child, text, sizeof text);
        pcm_reader output = peek_at_output(work);
        if (output.frames > decoded || (size > 0 && log->size == 0))
            deadline = system_seconds() + MAX_STALL_SECONDS;
        decoded = output.frames;
        if (size > 0 && log->size < MAX_LOG_BYTES)
            jp_buffer_append(log, text, (size_t)size);
        double stated = log->size > 0 ? stated_seconds(log->bytes) * output.rate : 0;
        if (system_interruption() ||
            !check_length(work->name, fmax((double)decoded, stated), output.rate, work->max_frames))
            return DECODER_FAILED;
        if (size >= 0 && system_seconds() > deadline)
            return DECODER_REFUSED;
    }
    return DECODER_SUCCEEDED;
}

static bool has_had_room(const decoding *work, const jp_buffer *log)
{
    static const int errors[] = {ENOSPC, EFBIG};
    for (size_t i = 0; log->size > 0 && i < JP_COUNT(errors); i++)
        if (strstr(log->bytes, strerror(errors[i])))
            return scratch_fail(work->scratch, strerror(errors[i]));
    return true;
}

static decoder_result try_program(const decoding *work, const char **words)
{
    char program[JP_PATH_SIZE];
    if (!system_find_program(words[0], program))
        return DECODER_IS_ABSENT;
    words[0] = program;
    jp_remove_file(scratch_path(work->scratch, work->to).text);
    child_process *child = system_spawn(words, work->scratch->path);
    if (!child)
        return DECODER_IS_ABSENT;
    jp_buffer log = {0};
    decoder_result result = watch_program(work, child, &log);
    if (system_end(child, result != DECODER_SUCCEEDED) != 0 && result == DECODER_SUCCEEDED)
        result = DECODER_REFUSED;
    if (result != DECODER_FAILED && !has_had_room(work, &log))
        result = DECODER_FAILED;
    jp_buffer_free(&log);
    return result;
}

static decoder_result try_sox(const decoding *work)
{
    return try_program(work, (const char *[]){"sox", "-V3", work->from, "-e", "float", "-b", "32",
                                              work->to, NULL});
}

static decoder_result try_ffmpeg(const decoding *work)
{
    return try_program(work, (const char *[]){"ffmpeg", "-nostdin", "-nostats", "-i", work->from,
                                              "-vn", "-c:a", "pcm_f32le", work->to, NULL});
}

bool decode_sound(const decoding *work)
{
    static const struct {
        const char *name;
        decoder_result (*decode)(const decoding *work);
    } decoders[] = {{"libsndfile", try_libsndfile}, {"sox", try_sox}, {"ffmpeg", try_ffmpeg}};
    char absent[100] = "";
    for (size_t i = 0; i < JP_COUNT(decoders); i++) {
        decoder_result result = decoders[i].decode(work);
        if (result == DECODER_SUCCEEDED || result == DECODER_FAILED)
            return result == DECODER_SUCCEEDED;
        if (result == DECODER_IS_ABSENT)
            snprintf(absent + strlen(absent), sizeof absent - strlen(absent), "%s%s",
                     *absent ? " or " : "; if it is a compressed one, install ", decoders[i].name);
    }
    return complain("%s: unknown or damaged sound file%s", work->name, absent);
}
