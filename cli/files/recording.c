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

static bool is_empty(const char *path)
{
    FILE *stream = jp_open_file(path, "rb");
    bool has_no_byte = stream && fgetc(stream) == EOF;
    input_close(stream);
    return has_no_byte;
}

/* Decoders get a copy with a plain name, since each has names that it takes for something else.
   sox knows an MP3 file only by its ending. */
static bool open_copy(sound_input *input)
{
    const char *copy = jp_has_ending(input->name, ".mp3") ? "copy.mp3" : "copy";
    if (!scratch_open(&input->scratch, NULL) || !input_copy(input->name, &input->scratch, copy))
        return false;
    if (open_scratch_file(input, copy))
        return true;
    if (is_empty(scratch_path(&input->scratch, copy).text))
        return complain("%s: it is empty", input->name);
    return decode_sound(&input->scratch, copy, "decoded.wav", input->name) &&
           (open_scratch_file(input, "decoded.wav") ||
            complain("%s: it has over %d channels, or a damaged header", input->name,
                     JP_MAX_CHANNELS));
}

bool recording_open(sound_input *input, const char *name)
{
    input->name = name;
    FILE *stream = input_open(name);
    if (!stream || ((stream == stdin || !open_pcm(input, stream)) && !open_copy(input)))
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
