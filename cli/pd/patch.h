/* Builds a patch as text. It may use the library's objects, and the abstractions in cli/patches. */
#ifndef CLI_PD_PATCH_H
#define CLI_PD_PATCH_H

#include "base/buffer.h"

/* Starts as {0}. A box is known by its index. */
typedef struct {
    jp_buffer boxes, connections;
    int box_count;
} pd_patch;

typedef struct {
    int box, outlet;
} patch_outlet;

int patch_add(pd_patch *patch, const char *format, ...) JP_PRINTF(2, 3);

/* Adds the user's patch as an abstraction. `path` is a full one, and ends in .pd. */
int patch_add_file(pd_patch *patch, const char *path);

void patch_connect(pd_patch *patch, int from, int outlet, int to, int inlet);

/* Sends a message to a box whenever the outlet fires. Messages keep the order of these calls. */
void patch_send_on(pd_patch *patch, patch_outlet trigger, int box, const char *format, ...)
    JP_PRINTF(4, 5);

/* The same, once the patch has loaded. */
#define patch_send(patch, ...) patch_send_on(patch, (patch_outlet){LOADBANG_BOX, 0}, __VA_ARGS__)
enum { LOADBANG_BOX = -1 };

/* Appends the whole text of the patch's file. */
void patch_write(const pd_patch *patch, const char *library, jp_buffer *text);
void patch_free(pd_patch *patch);

#endif
