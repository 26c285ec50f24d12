/* Turns the floats that Pd has recorded into the user's files. */
#ifndef CLI_RENDER_TAKES_H
#define CLI_RENDER_TAKES_H

#include "files/output.h"
#include "pd/task.h"
#include "render/plan.h"

/* Refuses a sound that is too long for the outputs' format. */
bool check_fit(const render_plan *plan, double frames);

/* `outputs` are the mix and then the stems. All get one gain and one length, and none is
   committed before all are written. */
bool deliver_takes(const pd_task *task, const render_plan *plan, command_output *outputs);

#endif
