/* Gives Pd a recording as an array, for jp.analyze and jp.transcribe. */
#ifndef CLI_PD_SOUNDS_H
#define CLI_PD_SOUNDS_H

#include "files/recording.h"
#include "pd/task.h"

/* Adds an array with the recording, mixed to mono and at no more than `max_rate`.
   Returns its rate, or 0 after a failure. */
double task_add_sound(pd_task *task, const char *array, sound_input *input, double max_rate);

/* Shows the progress of so many requests on a long recording. */
void task_show_analysis(pd_task *task, const char *label, const sound_input *input, int requests);

#endif
