/* All that the command needs of the operating system. posix.c and windows.c each supply the whole.
   Text is UTF-8, a path that is filled in has JP_PATH_SIZE bytes, and a failure sets errno. */
#ifndef CLI_SYSTEM_SYSTEM_H
#define CLI_SYSTEM_SYSTEM_H

#include "base/path.h"

/* Makes the arguments UTF-8 and the standard streams binary, and starts to catch interrupts. */
void system_start(int *count, char ***words);

/* The number of the signal that asked the command to end, or 0. Every long loop looks at it. */
int system_interruption(void);

bool system_is_terminal(FILE *stream);
double system_seconds(void);

/* False if the environment variable is unset or empty. */
bool system_variable(const char *name, char *value);

/* ---- Files */

typedef enum { FILE_IS_ABSENT, FILE_IS_ORDINARY, FILE_IS_FOLDER, FILE_IS_SPECIAL } file_kind;

file_kind system_file_kind(const char *path);
bool system_is_same_file(const char *first, const char *second);

/* The absolute path of a file that exists, with forward slashes, as Pd wants them. */
bool system_full_path(const char *path, char *full);
bool system_own_path(char *full);
/* Respells a folder's path, if need be, so that Pd can load objects from there. */
void system_make_loadable(char *folder);
void system_temporary_folder(char *path);
bool system_make_folder(const char *path);

/* Makes a new folder whose name ends in XXXXXX, and fills those letters in. */
bool system_make_unique_folder(char *path);

/* Removes a folder and the files in it. */
void system_remove_folder(const char *path);

/* ---- Other programs */

/* A name with no folder is sought on the PATH. */
bool system_find_program(const char *name, char *full);

/* Looks on the PATH, and then where Pd's installers put it. */
bool system_find_pd(char *full);
extern const char SYSTEM_PD_ADVICE[];

typedef void child_process; /* Each system has its own. */

/* Runs words[0], a full path, in `folder`. It has no input, and both its outputs go to one pipe. */
child_process *system_spawn(const char *const *words, const char *folder);

/* Waits a moment for output. Returns its size, which may be 0, or -1 when there will be no more. */
int system_read(child_process *child, char *bytes, int size);

/* Waits for the child, or kills it, and frees it. Returns its status, or 128 plus its signal. */
int system_end(child_process *child, bool should_kill);

/* A function of libsndfile, or NULL if the user has no such library. */
typedef void any_function(void);
any_function *system_sndfile_function(const char *name);

/* ---- Threads */

enum { MAX_THREADS = 64 };
int system_core_count(void);

/* Runs `work` on up to `count` threads at once, and returns when all have ended. */
void system_run_threads(int count, void (*work)(void *shared), void *shared);

#endif
