#include "files/recording.h"

#include <errno.h>

#include "console.h"
#include "files/decoders.h"
#include "files/input.h"

static bool open_pcm(sound_input *input, FILE *stream)
{
    if (stream && pcm_open(&input->reader, stream))
        return true;
    input_close(stream);
    input->reader.stream = NULL;
    return false;
}

static bool open_scratch_file(sound_input *input, const char *plain_name)
{
    return open_pcm(input, jp_open_file(scratch_path(&input->scratch, plain_name).text, "rb"));
}

/* Fills in the first bytes, and returns how many there are. */
static size_t read_start(const char *path, uint8_t *bytes, size_t size)
{
    FILE *stream = jp_open_file(path, "rb");
    size = stream ? fread(bytes, 1, size, stream) : 0;
    input_close(stream);
    return size;
}

/* It starts with a tag, or with the sync bits of a frame of layer III. */
static bool is_mp3(const uint8_t *start)
{
    return memcmp(start, "ID3", 3) == 0 || (start[0] == 0xff && (start[1] & 0xe6) == 0xe2);
}

/* Decoders get a copy with a plain name, since each has names that it takes for something else.
   sox knows an MP3 file only by its ending. */
static bool open_copy(sound_input *input, double max_frames)
{
    decoding work = {&input->scratch, "copy", "decoded.wav", input->name, max_frames};
    if (!scratch_open(&input->scratch, NULL) || !input_copy(input->name, work.scratch, work.from))
        return false;
    if (open_scratch_file(input, work.from))
        return true;
    path_text copy = scratch_path(work.scratch, work.from);
    uint8_t start[3] = {0};
    if (read_start(copy.text, start, sizeof start) == 0)
        return complain("%s: it is empty", input->name);
    if (is_mp3(start) && jp_rename_file(copy.text, scratch_path(work.scratch, "copy.mp3").text))
        work.from = "copy.mp3";
    return decode_sound(&work) && (open_scratch_file(input, work.to) ||
                                   complain("%s: it has over %d channels, or a damaged header",
                                            input->name, JP_MAX_CHANNELS));
}

bool recording_open_within(sound_input *input, const char *name, double max_frames)
{
    input->name = name;
    FILE *stream = input_open(name);
    if (!stream || ((stream == stdin || !open_pcm(input, stream)) && !open_copy(input, max_frames)))
        return false;
    if (!check_length(name, (double)input->reader.frames, input->reader.rate, max_frames))
        return false;
    if (input->reader.frames == 0)
        return complain("%s: it holds no samples", name);
    if (input->reader.is_cut_short)
        complain("warning: %s: the file was cut short, and holds only %.3f s", name,
                 recording_seconds(input));
    return true;
}

void recording_close(sound_input *input)
{
    input_close(input->reader.stream);
    input->reader.stream = NULL;
    scratch_close(&input->scratch);
}

bool recording_is_read(const sound_input *input)
{
    return input->reader.next_frame == input->reader.frames ||
           complain("cannot read %s: %s", input->name,
                    ferror(input->reader.stream) ? strerror(errno) : "it has become shorter");
}
