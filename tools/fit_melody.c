/* What fit_melody.py calls: a sound is tracked once, and then cut into notes many times. */
#include <stdlib.h>
#include <string.h>

#include "analysis/melody/melody.h"

#pragma GCC visibility push(default)

/* The track is never freed. */
jp_track *track_sound(const float *samples, size_t count)
{
    jp_job job = {0};
    jp_track measured = {0}, *track = malloc(sizeof *track);
    jp_add_tracking(&job, &(jp_sound){samples, count, JP_TRACK_RATE}, &measured, 1);
    if (!track || !jp_job_advance(&job, 1))
        abort();
    size_t size = measured.count * sizeof *measured.frames;
    *track = measured;
    track->sound.samples = NULL;
    track->frames = malloc(size);
    if (!track->frames)
        abort();
    memcpy(track->frames, measured.frames, size);
    jp_job_free(&job);
    return track;
}

/* Writes each note's onset in ms and its key, and returns the number of notes. With no `settings`,
   the track's own apply. */
size_t find_notes(const jp_track *measured, const jp_fitted_settings *settings, double (*rows)[2])
{
    jp_job job = {0};
    jp_track track = *measured;
    jp_melody melody = {0};
    if (settings)
        track.settings = *settings;
    jp_add_segments(&job, &track, 1);
    jp_add_segments_to_notes(&job, &track, &melody, 1);
    jp_add_gesture_finding(&job, &track, &melody, 1);
    if (!jp_job_advance(&job, 1))
        abort();
    for (size_t i = 0; i < melody.count; i++) {
        rows[i][0] = melody.notes[i].onset_ms;
        rows[i][1] = melody.notes[i].key;
    }
    jp_job_free(&job);
    return melody.count;
}

const float *cues_at(const jp_track *track, size_t index)
{
    return jp_frame_near(track, index, 0)->cues;
}
