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
    kiss_fftr(plan(size, 0), data, bins);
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
        bins[k].r = data[k];
    for (size_t k = 1; k < size / 2; k++)
        bins[k].i = -data[size - k];
    kiss_fftri(plan(size, 1), bins, data);
    free(bins);
}
