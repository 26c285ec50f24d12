/* Bytes that open as a WAV or AIFF file must give just the frames that the reader has counted. */
#include <math.h>

#include "files/pcm.h"
#include "support/fuzz.h"
#include "system/system.h"

int system_interruption(void)
{
    return 0;
}

static void check_samples(pcm_reader *reader, size_t size)
{
    static double samples[PCM_BLOCK_SAMPLES];
    size_t channels = (size_t)reader->channels, total = 0;
    REQUIRE(reader->rate >= 1 && reader->frames * channels * (size_t)reader->sample_bytes <= size);
    for (size_t frames; (frames = pcm_read(reader, samples, PCM_BLOCK_SAMPLES)); total += frames)
        for (size_t i = 0; i < frames * channels; i++)
            REQUIRE(reader->is_float || fabs(samples[i]) <= 1);
    REQUIRE(total == reader->frames);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FILE *stream = size > 0 ? fmemopen((void *)data, size, "rb") : NULL;
    pcm_reader reader;
    if (stream && pcm_open(&reader, stream))
        check_samples(&reader, size);
    if (stream)
        fclose(stream);
    return 0;
}
