/* A timbre that opens must play finite levels, and must open again once it is written. */
#include "base/number.h"
#include "dsp/noise_contour.h"
#include "support/fuzz.h"
#include "timbre/timbre_file.h"

static jp_buffer written(const jp_timbre *timbre)
{
    jp_buffer text = {0};
    for (size_t piece = 0; piece < jp_timbre_piece_count(timbre); piece++)
        jp_timbre_write_piece(timbre, piece, &text);
    return text;
}

static void check_rewriting(const jp_timbre *timbre)
{
    jp_buffer first = written(timbre);
    jp_timbre copy = {0};
    jp_problem problem;
    REQUIRE(jp_timbre_read(first.bytes, first.size, &copy, &problem));
    jp_buffer second = written(&copy);
    REQUIRE(copy.pitch_count == timbre->pitch_count && second.size <= first.size);
    jp_buffer_free(&first);
    jp_buffer_free(&second);
    jp_timbre_free(&copy);
}

static void check_noise(const jp_partials_source *source, double key)
{
    static jp_noise_filters filters;
    jp_noise_filters_tune(&filters, 48000);
    jp_noise_contour noise;
    jp_noise_contour_start(&noise, source);
    for (int step = 0; step < 20; step++) {
        double time = step * (1 + jp_timbre_last_time(source->pitch) / 8);
        REQUIRE(jp_is_finite(jp_noise_contour_advance(&noise, source, &filters, jp_kernels_choose(),
                                                      time, 20 * key)));
        for (size_t band = 0; band < JP_NOISE_BANDS; band++)
            REQUIRE(jp_is_finite(noise.from[band]) && jp_is_finite(noise.to[band]));
        REQUIRE(jp_is_finite(jp_intonation_cents(&source->pitch->intonation, time)));
    }
}

static void check_playing(const jp_timbre *timbre, double key)
{
    static float rows[JP_CONTOUR_ROWS * JP_TIMBRE_MAX_PARTIALS];
    const jp_kernels *kernels = jp_kernels_choose();
    jp_contour contour = {.rows = rows};
    jp_partials_source source = {.loops_apart = timbre->version > 1};
    const jp_timbre_pitch *pitch = source.pitch =
        jp_blend_choose(timbre, key, 40 / (key + 39), source.blends);
    jp_contour_start(&contour, kernels, &source, pitch->partial_count, pitch->partial_count, 0,
                     1 + pitch->times[pitch->point_count - 1] / 16);
    for (int frame = 0; frame < 20; frame++) {
        jp_contour_advance(&contour, kernels);
        for (size_t k = 0; k < contour.count; k++)
            REQUIRE(jp_is_finite(contour.levels[2][k]));
    }
    check_noise(&source, key);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    jp_timbre timbre = {0};
    jp_problem problem = {0};
    if (!jp_timbre_read((const char *)data, size, &timbre, &problem)) {
        REQUIRE(problem.text[0] && !timbre.pitches);
        return 0;
    }
    check_rewriting(&timbre);
    for (int key = 1; key < 100; key += 14)
        check_playing(&timbre, key);
    jp_timbre_free(&timbre);
    return 0;
}
