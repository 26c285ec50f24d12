/* Reads uncompressed WAV and AIFF files, a block at a time: 8- to 64-bit integers, and floats. */
#ifndef CLI_FILES_PCM_H
#define CLI_FILES_PCM_H

#include <stdio.h>

#include "base/audio_file.h"

enum { PCM_BLOCK_SAMPLES = 16384 };

typedef struct {
    FILE *stream;
    int channels, sample_bytes;
    bool is_float, is_big_endian, is_unsigned;
    double rate;
    int64_t data_start;
    uint64_t frames, next_frame;
    bool is_cut_short; /* the header promises more than the file holds */
} pcm_reader;

/* Reads the header. False if the file is of another kind. The stream stays the caller's. */
bool pcm_open(pcm_reader *reader, FILE *stream);
void pcm_rewind(pcm_reader *reader);

/* Reads up to `frames` frames, and at most PCM_BLOCK_SAMPLES samples, with a full scale of 1.
   Returns how many frames it read, which is 0 at the end, after an error or after an interrupt. */
size_t pcm_read(pcm_reader *reader, double *samples, size_t frames);
/* The same, with no conversion, for a file that is known to hold 32-bit floats. */
size_t pcm_read_floats(pcm_reader *reader, float *samples, size_t frames);

/* These write a WAV file of floats. With 0 frames, its length is left open, as a stream's is. */
bool pcm_write_header(FILE *stream, int channels, double rate, uint32_t frames);
bool pcm_write_floats(FILE *stream, const float *samples, size_t count);

#endif
