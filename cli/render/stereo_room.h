/* The room of --stereo. The command adds it to a dry take, which costs far less than two
   jp.reverb~, since they must answer within each block. The taps are the same as theirs. */
#ifndef CLI_RENDER_STEREO_ROOM_H
#define CLI_RENDER_STEREO_ROOM_H

#include "files/recording.h"
#include "render/plan.h"

/* False for a room so long that it would take too much memory. */
bool can_add_stereo_room(const render_plan *plan);

/* Rewrites MIX_TAKE, which is open as `take`, and gives its new peak. */
bool add_stereo_room(sound_input *take, const scratch_folder *scratch, const render_plan *plan,
                     double *peak);

#endif
