/* Has jp.analyze measure and draw two recordings. */
#ifndef CLI_PD_COMPARISON_H
#define CLI_PD_COMPARISON_H

#include "files/output.h"
#include "files/recording.h"

/* Writes the picture if it is open, and the distance in dB unless `distance` is NULL.
   `is_difference` labels the second sound A-B. */
bool compare_in_pd(sound_input *first, sound_input *second, bool is_difference,
                   command_output *picture, double *distance);

#endif
