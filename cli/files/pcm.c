#include "files/pcm.h"

#include <math.h>

#include "base/number.h"
#include "system/system.h"

enum { INTEGER_TAG = 1, FLOAT_TAG = 3, EXTENSIBLE_TAG = 0xfffe };
enum { MAX_PCM_SAMPLE_BYTES = 8, MAX_FORMAT_BYTES = 40, CHUNK_HEADER = 8, FILE_HEADER = 12 };

/* A program that writes to a pipe cannot go back, and leaves 0 or a size near 2^31 or 2^32. */
static const uint32_t MIN_OPEN_SIZE = 0x7f000000;

static inline uint64_t get_unsigned(const uint8_t *bytes, int size, bool is_big_endian)
{
    uint64_t value = 0;
    for (int i = 0; i < size; i++)
        value |= (uint64_t)bytes[is_big_endian ? size - 1 - i : i] << 8 * i;
    return value;
}

static bool is_named(const uint8_t *bytes, const char *name)
{
    return memcmp(bytes, name, 4) == 0;
}

static bool parse_wav_format(pcm_reader *reader, const uint8_t *chunk)
{
    bool is_big = reader->is_big_endian;
    uint64_t tag = get_unsigned(chunk, 2, is_big);
    if (tag == EXTENSIBLE_TAG)
        tag = get_unsigned(chunk + 24, 2, is_big);
    reader->channels = (int)get_unsigned(chunk + 2, 2, is_big);
    reader->rate = (double)get_unsigned(chunk + 4, 4, is_big);
    reader->sample_bytes = (int)(get_unsigned(chunk + 14, 2, is_big) + 7) / 8;
    reader->is_float = tag == FLOAT_TAG;
    reader->is_unsigned = reader->sample_bytes == 1;
    /* arecord puts 24 bits in four bytes, and only the size of a frame tells. */
    bool is_padded = reader->sample_bytes == 3 &&
                     get_unsigned(chunk + 12, 2, is_big) == 4 * (uint64_t)reader->channels;
    return (tag == INTEGER_TAG || tag == FLOAT_TAG) && !is_padded;
}

/* The rate is an 80-bit float. Only AIFF-C names an encoding, and elsewhere those bytes are 0. */
static bool parse_aiff_format(pcm_reader *reader, const uint8_t *chunk)
{
    const uint8_t *encoding = chunk + 18;
    reader->channels = (int)get_unsigned(chunk, 2, true);
    reader->sample_bytes = (int)(get_unsigned(chunk + 6, 2, true) + 7) / 8;
    reader->rate = ldexp((double)get_unsigned(chunk + 10, 8, true),
                         (int)get_unsigned(chunk + 8, 2, true) - 16383 - 63);
    reader->is_float = is_named(encoding, "fl32") || is_named(encoding, "FL32") ||
                       is_named(encoding, "fl64") || is_named(encoding, "FL64");
    reader->is_big_endian = !is_named(encoding, "sowt");
    return !*encoding || reader->is_float || !reader->is_big_endian || is_named(encoding, "NONE") ||
           is_named(encoding, "twos");
}

static bool is_readable(const pcm_reader *reader)
{
    return reader->channels >= 1 && reader->channels <= JP_MAX_CHANNELS && reader->rate >= 1 &&
           reader->rate <= UINT32_MAX && reader->sample_bytes >= 1 &&
           reader->sample_bytes <= MAX_PCM_SAMPLE_BYTES &&
           (!reader->is_float || reader->sample_bytes % 4 == 0);
}

/* Reads the header of the chunk at `start`, and the first bytes of its body. A name is text, so
   a run of zeros is not walked through as empty chunks. */
static bool read_chunk(FILE *stream, int64_t start, uint8_t *bytes)
{
    memset(bytes, 0, CHUNK_HEADER + MAX_FORMAT_BYTES);
    return fseeko(stream, start, SEEK_SET) == 0 &&
           fread(bytes, 1, CHUNK_HEADER + MAX_FORMAT_BYTES, stream) >= CHUNK_HEADER && *bytes;
}

static void count_frames(pcm_reader *reader, int64_t stated, int64_t file_size)
{
    int64_t held = file_size > reader->data_start ? file_size - reader->data_start : 0;
    /* No header can state the size of more than 4 GB. */
    bool is_open = stated <= 0 || (stated >= MIN_OPEN_SIZE && stated > held) || held > UINT32_MAX;
    reader->is_cut_short = !is_open && stated > held;
    int64_t size = is_open || reader->is_cut_short ? held : stated;
    reader->frames = (uint64_t)(size / ((int64_t)reader->channels * reader->sample_bytes));
}

bool pcm_open(pcm_reader *reader, FILE *stream)
{
    uint8_t bytes[CHUNK_HEADER + MAX_FORMAT_BYTES], *body = bytes + CHUNK_HEADER;
    int64_t file_size = fseeko(stream, 0, SEEK_END) == 0 ? ftello(stream) : 0, data_size = 0;
    *reader = (pcm_reader){.stream = stream};
    if (!read_chunk(stream, 0, bytes))
        return false;
    bool is_aiff = is_named(bytes, "FORM"), is_big = is_aiff || is_named(bytes, "RIFX");
    if (!is_aiff && !is_named(body, "WAVE"))
        return false;
    reader->is_big_endian = is_big;
    bool has_format = false;
    for (int64_t start = FILE_HEADER;
         !(has_format && reader->data_start) && read_chunk(stream, start, bytes);) {
        int64_t size = (int64_t)get_unsigned(bytes + 4, 4, is_big);
        start += CHUNK_HEADER;
        if (is_named(bytes, is_aiff ? "COMM" : "fmt ")) {
            if (size < MAX_FORMAT_BYTES)
                memset(body + size, 0, (size_t)(MAX_FORMAT_BYTES - size));
            has_format = (is_aiff ? parse_aiff_format : parse_wav_format)(reader, body);
        } else if (is_named(bytes, is_aiff ? "SSND" : "data")) {
            int64_t skipped = is_aiff ? 8 + (int64_t)get_unsigned(body, 4, true) : 0;
            reader->data_start = start + skipped;
            data_size = size - skipped;
        }
        start += size + size % 2;
    }
    if (!has_format || !reader->data_start || !is_readable(reader))
        return false;
    count_frames(reader, data_size, file_size);
    pcm_rewind(reader);
    return true;
}

void pcm_rewind(pcm_reader *reader)
{
    reader->next_frame = 0;
    fseeko(reader->stream, reader->data_start, SEEK_SET);
}

static inline double decode(const pcm_reader *reader, const uint8_t *bytes, int size)
{
    uint64_t bits = get_unsigned(bytes, size, reader->is_big_endian);
    if (!reader->is_float) {
        bits = (bits << (64 - 8 * size)) ^ (uint64_t)reader->is_unsigned << 63;
        return (double)(int64_t)bits * 0x1p-63;
    }
    union {
        uint32_t narrow_bits;
        uint64_t wide_bits;
        float narrow;
        double wide;
    } number;
    if (size == sizeof(float)) {
        number.narrow_bits = (uint32_t)bits;
        return number.narrow;
    }
    number.wide_bits = bits;
    return number.wide;
}

static size_t read_frames(pcm_reader *reader, void *bytes, size_t frames)
{
    size_t channels = (size_t)reader->channels, size = channels * (size_t)reader->sample_bytes;
    frames = jp_min_size(frames, PCM_BLOCK_SAMPLES / channels);
    if (frames > reader->frames - reader->next_frame)
        frames = (size_t)(reader->frames - reader->next_frame);
    frames = system_interruption() ? 0 : fread(bytes, size, frames, reader->stream);
    reader->next_frame += frames;
    return frames;
}

size_t pcm_read(pcm_reader *reader, double *samples, size_t frames)
{
    uint8_t bytes[PCM_BLOCK_SAMPLES * MAX_PCM_SAMPLE_BYTES];
    frames = read_frames(reader, bytes, frames);
    for (size_t i = 0; i < frames * (size_t)reader->channels; i++)
        samples[i] = decode(reader, bytes + i * (size_t)reader->sample_bytes, reader->sample_bytes);
    return frames;
}

size_t pcm_read_floats(pcm_reader *reader, float *samples, size_t frames)
{
    frames = read_frames(reader, samples, frames);
    if (reader->is_big_endian == JP_IS_LITTLE_ENDIAN)
        for (size_t i = 0; i < frames * (size_t)reader->channels; i++)
            samples[i] = (float)decode(reader, (const uint8_t *)&samples[i], sizeof(float));
    return frames;
}

bool pcm_write_header(FILE *stream, int channels, double rate, uint32_t frames)
{
    jp_audio_format format = {channels, sizeof(float), (uint32_t)lrint(rate), false};
    uint8_t header[JP_MAX_AUDIO_HEADER];
    size_t size = (size_t)(jp_audio_put_header(header, &format, frames) - header);
    return fwrite(header, size, 1, stream) == 1;
}

bool pcm_write_floats(FILE *stream, const float *samples, size_t count)
{
    static const jp_audio_format format = {.sample_bytes = sizeof(float)};
    uint8_t bytes[PCM_BLOCK_SAMPLES * sizeof(float)];
    for (size_t done = 0; done < count; done += PCM_BLOCK_SAMPLES) {
        uint8_t *end = jp_audio_put_samples(bytes, &format, samples + done,
                                            jp_min_size(count - done, PCM_BLOCK_SAMPLES));
        if (fwrite(bytes, (size_t)(end - bytes), 1, stream) != 1)
            return false;
    }
    return true;
}
