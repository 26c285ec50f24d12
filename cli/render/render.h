/* Renders one score. Several threads may do so at once. */
#ifndef CLI_RENDER_RENDER_H
#define CLI_RENDER_RENDER_H

#include "options.h"

bool render_score(const char *score_name, const char *output_name, jp_load_options load,
                  const command_options *options);

/* The size of the name without its ending. */
int size_before_ending(const char *name);

#endif
