/* system.h for Linux, macOS and the BSDs. */
#define _DARWIN_C_SOURCE /* NOLINT: macOS hides mkdtemp and the count of cores without it. */
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "base/number.h"
#include "system/system.h"

enum { READ_WAIT_MS = 50, THREAD_STACK_BYTES = 8 << 20, EXEC_FAILED = 127 };

static atomic_int interruption;
static const char *own_name;

static void note_signal(int number)
{
    interruption = number;
}

void system_start(int *count, char ***words) /* NOLINT: Windows changes both. */
{
    static const int endings[] = {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM};
    own_name = *count ? **words : "jianpu";
    for (size_t i = 0; i < JP_COUNT(endings); i++) {
        struct sigaction old, action = {.sa_handler = note_signal};
        if (sigaction(endings[i], NULL, &old) == 0 && old.sa_handler != SIG_IGN)
            sigaction(endings[i], &action, NULL);
    }
    /* A limit on the size of files is then an error like a full disk, here and in Pd. */
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);
}

int system_interruption(void)
{
    return interruption;
}

bool system_is_terminal(FILE *stream)
{
    return isatty(fileno(stream));
}

double system_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool system_variable(const char *name, char *value)
{
    const char *text = getenv(name);
    return text && *text && snprintf(value, JP_PATH_SIZE, "%s", text) < JP_PATH_SIZE;
}

file_kind system_file_kind(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return FILE_IS_ABSENT;
    if (S_ISDIR(status.st_mode))
        return FILE_IS_FOLDER;
    return S_ISREG(status.st_mode) ? FILE_IS_ORDINARY : FILE_IS_SPECIAL;
}

bool system_is_same_file(const char *first, const char *second)
{
    struct stat a, b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

/* Links are not followed, since a program or a patch may depend on the name that it is given. */
bool system_full_path(const char *path, char *full)
{
    char folder[JP_PATH_SIZE] = "";
    if (*path != '/' && !getcwd(folder, sizeof folder))
        return false;
    errno = ENAMETOOLONG;
    return snprintf(full, JP_PATH_SIZE, "%s%s%s", folder, *folder ? "/" : "", path) < JP_PATH_SIZE;
}

bool system_own_path(char *full)
{
    char path[JP_PATH_SIZE];
#ifdef __APPLE__
    uint32_t size = sizeof path;
    if (_NSGetExecutablePath(path, &size) == 0 && realpath(path, full))
        return true;
#endif
    return realpath("/proc/self/exe", full) ||
           (system_find_program(own_name, path) && realpath(path, full));
}

void system_make_loadable(char *folder) /* NOLINT(readability-non-const-parameter) */
{
    (void)folder;
}

void system_temporary_folder(char *path)
{
    if (!system_variable("TMPDIR", path))
        snprintf(path, JP_PATH_SIZE, "/tmp");
}

bool system_make_folder(const char *path)
{
    return mkdir(path, 0777) == 0;
}

bool system_make_unique_folder(char *path)
{
    return mkdtemp(path) != NULL;
}

void system_remove_folder(const char *path)
{
    DIR *folder = opendir(path);
    if (folder) {
        for (const struct dirent *entry; (entry = readdir(folder));)
            unlinkat(dirfd(folder), entry->d_name, 0);
        closedir(folder);
    }
    rmdir(path);
}

static bool is_program(const char *path, char *full)
{
    return system_file_kind(path) == FILE_IS_ORDINARY && access(path, X_OK) == 0 &&
           system_full_path(path, full);
}

bool system_find_program(const char *name, char *full)
{
    if (strchr(name, '/'))
        return is_program(name, full);
    for (const char *folders = getenv("PATH"); folders && *folders;) {
        char path[JP_PATH_SIZE];
        int size = (int)strcspn(folders, ":");
        snprintf(path, sizeof path, "%.*s%s%s", size, folders, size ? "/" : "", name);
        if (is_program(path, full))
            return true;
        folders += size + (folders[size] == ':');
    }
    return false;
}

#ifdef __APPLE__
const char SYSTEM_PD_ADVICE[] = "put the app from https://puredata.info in /Applications";
#else
const char SYSTEM_PD_ADVICE[] = "install the package puredata-core or puredata";
#endif

/* Of several versions, the last in the alphabet is the newest. */
static bool find_pd_app(const char *home, char *full)
{
    char pattern[JP_PATH_SIZE];
    glob_t apps;
    snprintf(pattern, sizeof pattern, "%s/Applications/Pd*.app/Contents/Resources/bin/pd", home);
    bool is_found =
        glob(pattern, 0, NULL, &apps) == 0 && is_program(apps.gl_pathv[apps.gl_pathc - 1], full);
    globfree(&apps);
    return is_found;
}

bool system_find_pd(char *full)
{
    const char *home = getenv("HOME");
    return system_find_program("pd", full) || system_find_program("puredata", full) ||
           find_pd_app("", full) || (home && find_pd_app(home, full));
}

typedef struct {
    pid_t id;
    int output;
} posix_child;

/* The child leads a process group, so that killing it also kills a Pd that a script started. */
static void become(const char *const *words, const char *folder, int output)
{
    setpgid(0, 0);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    int nothing = open("/dev/null", O_RDONLY);
    if (dup2(output, STDOUT_FILENO) >= 0 && dup2(output, STDERR_FILENO) >= 0 &&
        dup2(nothing, STDIN_FILENO) >= 0 && chdir(folder) == 0)
        execv(words[0], (char *const *)words);
    _exit(EXEC_FAILED);
}

child_process *system_spawn(const char *const *words, const char *folder)
{
    /* One child at a time is started, so that none inherits another's end of a pipe. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    posix_child *child = malloc(sizeof *child);
    int ends[2];
    pid_t id = -1;
    pthread_mutex_lock(&lock);
    if (child && pipe(ends) == 0) {
        fcntl(ends[0], F_SETFD, FD_CLOEXEC);
        fcntl(ends[1], F_SETFD, FD_CLOEXEC);
        id = fork();
        if (id == 0)
            become(words, folder, ends[1]);
        close(ends[1]);
        if (id < 0)
            close(ends[0]);
    }
    pthread_mutex_unlock(&lock);
    if (id < 0) {
        free(child);
        return NULL;
    }
    setpgid(id, id);
    *child = (posix_child){id, ends[0]};
    return child;
}

int system_read(child_process *process, char *bytes, int size)
{
    posix_child *child = process;
    if (poll(&(struct pollfd){.fd = child->output, .events = POLLIN}, 1, READ_WAIT_MS) <= 0)
        return 0;
    ssize_t count = read(child->output, bytes, (size_t)size);
    if (count > 0)
        return (int)count;
    return count < 0 && errno == EINTR ? 0 : -1;
}

int system_end(child_process *process, bool should_kill)
{
    posix_child *child = process;
    int status = 0;
    if (should_kill)
        kill(-child->id, SIGKILL);
    while (waitpid(child->id, &status, 0) < 0 && errno == EINTR)
        kill(-child->id, SIGKILL);
    close(child->output);
    free(child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

any_function *system_sndfile_function(const char *name)
{
    static const char *const libraries[] = {"libsndfile.so.1", "libsndfile.1.dylib",
                                            "/opt/homebrew/lib/libsndfile.1.dylib",
                                            "/usr/local/lib/libsndfile.1.dylib"};
    void *library = NULL;
    for (size_t i = 0; !library && i < JP_COUNT(libraries); i++)
        library = dlopen(libraries[i], RTLD_NOW);
    void *address = library ? dlsym(library, name) : NULL;
    any_function *function;
    memcpy(&function, &address, sizeof function);
    return function;
}

int system_core_count(void)
{
#ifdef _SC_NPROCESSORS_ONLN
    return (int)jp_clamp((double)sysconf(_SC_NPROCESSORS_ONLN), 1, MAX_THREADS);
#else
    return 1;
#endif
}

typedef struct {
    void (*work)(void *shared);
    void *shared;
} posix_task;

static void *run_task(void *argument)
{
    const posix_task *task = argument;
    task->work(task->shared);
    return NULL;
}

void system_run_threads(int count, void (*work)(void *shared), void *shared)
{
    posix_task task = {work, shared};
    pthread_t threads[MAX_THREADS];
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, THREAD_STACK_BYTES);
    int started = 0;
    while (started + 1 < count && !pthread_create(&threads[started], &attributes, run_task, &task))
        started++;
    pthread_attr_destroy(&attributes);
    work(shared);
    while (started--)
        pthread_join(threads[started], NULL);
}
