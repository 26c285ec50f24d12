/* A patch that the user names. It is loaded where it lies, so that it finds its own files. */
#ifndef CLI_PD_USER_PATCH_H
#define CLI_PD_USER_PATCH_H

#include "files/scratch.h"

typedef struct {
    char path[JP_PATH_SIZE]; /* a full one */
    int inlet_count, signal_outlet_count;
    int signal_outlets[2]; /* the first two, as indices among all its outlets */
} user_patch;

/* Standard input is kept in the scratch folder. */
bool user_patch_read(user_patch *patch, const char *name, const scratch_folder *scratch);

#endif
