/* base/fft.h on KISS FFT, for programs that run without Pd. */
#include "base/fft.h"

#include <kissfft/kiss_fftr.h>

static kiss_fftr_cfg plan(size_t size, int inverse)
{
    static kiss_fftr_cfg plans[2][32];
    kiss_fftr_cfg *slot = &plans[inverse][__builtin_ctzl(size)];
    if (!*slot)
        *slot = kiss_fftr_alloc((int)size, inverse, NULL, NULL);
    return *slot;
}

void jp_fft_forward(jp_fft_real *data, size_t size)
{
    kiss_fft_cpx *bins = calloc(size / 2 + 1, sizeof *bins);
    kiss_fft_scalar *samples = calloc(size, sizeof *samples);
    for (size_t t = 0; t < size; t++)
        samples[t] = (kiss_fft_scalar)data[t];
    kiss_fftr(plan(size, 0), samples, bins);
    free(samples);
    for (size_t k = 0; k <= size / 2; k++)
        data[k] = bins[k].r;
    for (size_t k = 1; k < size / 2; k++)
        data[size - k] = -bins[k].i;
    free(bins);
}

void jp_fft_inverse(jp_fft_real *data, size_t size)
{
    kiss_fft_cpx *bins = calloc(size / 2 + 1, sizeof *bins);
    for (size_t k = 0; k <= size / 2; k++)
        bins[k].r = (kiss_fft_scalar)data[k];
    for (size_t k = 1; k < size / 2; k++)
        bins[k].i = (kiss_fft_scalar)-data[size - k];
    kiss_fft_scalar *samples = calloc(size, sizeof *samples);
    kiss_fftri(plan(size, 1), bins, samples);
    for (size_t t = 0; t < size; t++)
        data[t] = samples[t];
    free(samples);
    free(bins);
}
