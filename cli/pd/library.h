/* Where the library and Pd are. */
#ifndef CLI_PD_LIBRARY_H
#define CLI_PD_LIBRARY_H

#include "base/path.h"

/* Each fills in a full path of JP_PATH_SIZE bytes, or says what to do. */
bool find_library(char *folder);
bool find_pd(char *program);

#endif
