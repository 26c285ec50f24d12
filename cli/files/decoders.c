#include "files/decoders.h"

#include <errno.h>

#include "base/number.h"
#include "console.h"
#include "files/pcm.h"
#include "system/system.h"

typedef enum { DECODER_IS_ABSENT, DECODER_REFUSED, DECODER_SUCCEEDED, DISK_REFUSED } decoder_result;

/* libsndfile is loaded at run time, so that the command runs without it. These are its SF_INFO and
   the three functions, as sndfile.h declares them. */
typedef struct {
    int64_t frames;
    int rate, channels, format, sections, is_seekable;
} sndfile_info;
typedef void *sndfile_open(const char *path, int mode, sndfile_info *info);
typedef int64_t sndfile_read(void *file, float *samples, int64_t frames);
typedef int sndfile_close(void *file);
enum { SNDFILE_READ_MODE = 0x10 };

static bool copy_samples(void *file, const sndfile_info *info, const char *path)
{
    sndfile_read *read = (sndfile_read *)system_sndfile_function("sf_readf_float");
    FILE *stream = jp_open_file(path, "wb");
    if (!stream)
        return false;
    float samples[PCM_BLOCK_SAMPLES];
    bool is_written = pcm_write_header(stream, info->channels, info->rate, 0);
    for (int64_t frames;
         is_written && (frames = read(file, samples, PCM_BLOCK_SAMPLES / info->channels)) > 0;)
        is_written = !system_interruption() &&
                     pcm_write_floats(stream, samples, (size_t)(frames * info->channels));
    return fclose(stream) == 0 && is_written;
}

static decoder_result try_libsndfile(const scratch_folder *scratch, const char *from,
                                     const char *to)
{
    sndfile_open *open = (sndfile_open *)system_sndfile_function("sf_open");
    if (!open)
        return DECODER_IS_ABSENT;
    sndfile_info info = {0};
    void *file = open(scratch_path(scratch, from).text, SNDFILE_READ_MODE, &info);
    if (!file)
        return DECODER_REFUSED;
    bool is_copied = copy_samples(file, &info, scratch_path(scratch, to).text) ||
                     scratch_fail(scratch, strerror(errno));
    ((sndfile_close *)system_sndfile_function("sf_close"))(file);
    return is_copied ? DECODER_SUCCEEDED : DISK_REFUSED;
}

static decoder_result try_program(const scratch_folder *scratch, const char **words)
{
    char program[JP_PATH_SIZE], unread[1024];
    if (!system_find_program(words[0], program))
        return DECODER_IS_ABSENT;
    words[0] = program;
    child_process *child = system_spawn(words, scratch->path);
    while (child && !system_interruption() && system_read(child, unread, sizeof unread) >= 0)
        continue;
    return child && system_end(child, system_interruption()) == 0 ? DECODER_SUCCEEDED
                                                                  : DECODER_REFUSED;
}

static decoder_result try_sox(const scratch_folder *scratch, const char *from, const char *to)
{
    return try_program(scratch, (const char *[]){"sox", from, "-e", "float", "-b", "32", to, NULL});
}

static decoder_result try_ffmpeg(const scratch_folder *scratch, const char *from, const char *to)
{
    return try_program(scratch, (const char *[]){"ffmpeg", "-y", "-i", from, "-vn", "-c:a",
                                                 "pcm_f32le", to, NULL});
}

bool decode_sound(const scratch_folder *scratch, const char *from, const char *to, const char *name)
{
    static const struct {
        const char *name;
        decoder_result (*decode)(const scratch_folder *scratch, const char *from, const char *to);
    } decoders[] = {{"libsndfile", try_libsndfile}, {"sox", try_sox}, {"ffmpeg", try_ffmpeg}};
    char absent[100] = "";
    for (size_t i = 0; i < JP_COUNT(decoders); i++) {
        decoder_result result = decoders[i].decode(scratch, from, to);
        if (result == DECODER_SUCCEEDED || result == DISK_REFUSED)
            return result == DECODER_SUCCEEDED;
        if (result == DECODER_IS_ABSENT)
            snprintf(absent + strlen(absent), sizeof absent - strlen(absent), "%s%s",
                     *absent ? " or " : "; if it is a compressed one, install ", decoders[i].name);
    }
    return complain("%s: unknown or damaged sound file%s", name, absent);
}
