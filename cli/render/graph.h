/* The patch of a render: jp.score, then jp.synth~ or the user's patch, jp.reverb~ and jp.record~.
 */
#ifndef CLI_RENDER_GRAPH_H
#define CLI_RENDER_GRAPH_H

#include "pd/task.h"
#include "render/plan.h"

/* The task reports `written <seconds> <peak>` for each take. */
bool build_render(pd_task *task, const render_plan *plan);

#endif
