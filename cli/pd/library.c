#include "pd/library.h"

#include "console.h"
#include "system/system.h"

/* The program lies in the library's folder, in its bin/, or in build/bin/ of a source tree. */
enum { MAX_DEPTH = 3 };

bool find_library(char *folder)
{
    char program[JP_PATH_SIZE] = "the command", marker[2 * JP_PATH_SIZE];
    bool is_located = system_own_path(program);
    snprintf(folder, JP_PATH_SIZE, "%s", program);
    for (int depth = 0; is_located && depth < MAX_DEPTH && jp_base_name(folder) > folder; depth++) {
        folder[jp_base_name(folder) - folder - 1] = '\0';
        snprintf(marker, sizeof marker, "%s/jianpu-meta.pd", folder);
        if (system_file_kind(marker) == FILE_IS_ORDINARY) {
            system_make_loadable(folder);
            return true;
        }
    }
    return complain("the library is not beside %s; link the command, do not copy it", program);
}

bool find_pd(char *program)
{
    char name[JP_PATH_SIZE];
    if (system_variable("PD", name))
        return system_find_program(name, program) ||
               complain("cannot find Pd (%s): correct $PD, or %s", name, SYSTEM_PD_ADVICE);
    return system_find_pd(program) ||
           complain("cannot find Pd: %s, or name it in $PD", SYSTEM_PD_ADVICE);
}
