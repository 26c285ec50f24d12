#include "render/stereo_room.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "console.h"
#include "dsp/offline_convolver.h"
#include "dsp/room.h"

enum { SIDES = 2, FRAMES_AT_ONCE = PCM_BLOCK_SAMPLES / SIDES };
/* A louder sample counts as 0, as in jp.reverb~. */
static const float MAX_SAMPLE = 1e18F;

typedef struct {
    jp_offline_convolver convolvers[SIDES];
    float *blocks[SIDES];
    size_t block_size;
    float peak;
} stereo_room;

bool can_add_stereo_room(const render_plan *plan)
{
    return plan->options->stereo && plan->room_ms &&
           jp_nearest_sample(plan->reverb_ms, plan->rate) <= JP_MAX_OFFLINE_DELAY;
}

/* The seeds are 1 and 2. Both sides get the same overlap, and so the same size of block. */
static bool prepare_side(stereo_room *room, const render_plan *plan, int side)
{
    jp_tap_set set;
    jp_sample decay_ms = (jp_sample)plan->reverb_ms;
    bool is_ready = jp_room_make(&set, (jp_room){decay_ms, (uint64_t)side + 1}, plan->rate);
    set.longest = jp_nearest_sample(decay_ms, plan->rate);
    is_ready =
        is_ready && jp_offline_convolver_init(&room->convolvers[side], jp_kernels_choose(), &set);
    jp_tap_set_free(&set);
    room->block_size = room->convolvers[side].block_size;
    room->blocks[side] = is_ready ? calloc(room->block_size, sizeof(float)) : NULL;
    return room->blocks[side] != NULL;
}

/* Returns how many frames it found. */
static size_t read_block(stereo_room *room, pcm_reader *reader)
{
    float samples[PCM_BLOCK_SAMPLES];
    size_t done = 0;
    for (size_t frames; (frames = pcm_read_floats(reader, samples, room->block_size - done));) {
        for (size_t side = 0; side < SIDES; side++) {
            for (size_t i = 0; i < frames; i++) {
                float sample = samples[SIDES * i + side];
                room->blocks[side][done + i] = fabsf(sample) < MAX_SAMPLE ? sample : 0;
            }
        }
        done += frames;
    }
    for (size_t side = 0; side < SIDES; side++)
        memset(room->blocks[side] + done, 0, (room->block_size - done) * sizeof(float));
    return done;
}

static bool write_block(stereo_room *room, FILE *stream, size_t count)
{
    float samples[PCM_BLOCK_SAMPLES];
    for (size_t done = 0; done < count; done += FRAMES_AT_ONCE) {
        size_t frames = jp_min_size(count - done, FRAMES_AT_ONCE);
        for (size_t i = 0; i < frames; i++)
            for (size_t side = 0; side < SIDES; side++)
                samples[SIDES * i + side] = room->blocks[side][done + i];
        room->peak = jp_max_float(room->peak, jp_audio_peak(samples, SIDES * frames));
        if (!pcm_write_floats(stream, samples, SIDES * frames))
            return false;
    }
    return true;
}

/* Each block is written over the one that was just read. */
static bool rewrite(stereo_room *room, sound_input *take, const scratch_folder *scratch)
{
    FILE *stream = jp_open_file(scratch_path(scratch, MIX_TAKE).text, "r+b");
    bool is_written = stream && fseek(stream, (long)take->reader.data_start, SEEK_SET) == 0;
    for (size_t frames; is_written && (frames = read_block(room, &take->reader));) {
        for (size_t side = 0; side < SIDES; side++)
            jp_offline_convolver_process(&room->convolvers[side], room->blocks[side]);
        is_written = write_block(room, stream, frames);
    }
    if (stream && fclose(stream) != 0)
        is_written = false;
    return is_written ? recording_is_read(take) : scratch_fail(scratch, strerror(errno));
}

bool add_stereo_room(sound_input *take, const scratch_folder *scratch, const render_plan *plan,
                     double *peak)
{
    stereo_room room = {0};
    bool is_added = prepare_side(&room, plan, 0) && prepare_side(&room, plan, 1)
                        ? rewrite(&room, take, scratch)
                        : complain("out of memory");
    for (size_t side = 0; side < SIDES; side++) {
        jp_offline_convolver_free(&room.convolvers[side]);
        free(room.blocks[side]);
    }
    *peak = room.peak;
    return is_added;
}
