/* system.h for Windows, whose calls take UTF-16. */
#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <windows.h>

#include <shellapi.h>

#include "base/buffer.h"
#include "base/number.h"
#include "base/utf8.h"
#include "system/system.h"

enum { READ_WAIT_MS = 5, THREAD_STACK_BYTES = 8 << 20, MAX_NAME_TRIES = 100 };

/* The text as UTF-16, which lasts to the end of the block. */
#define WIDE(text) widen(text, (wchar_t[JP_PATH_SIZE]){0})

static atomic_int interruption;

static wchar_t *widen(const char *text, wchar_t *wide)
{
    if (!MultiByteToWideChar(CP_UTF8, 0, text, -1, wide, JP_PATH_SIZE))
        *wide = 0;
    return wide;
}

static bool narrow(const wchar_t *wide, char *text)
{
    return WideCharToMultiByte(CP_UTF8, 0, wide, -1, text, JP_PATH_SIZE, NULL, NULL) > 0;
}

static bool narrow_path(const wchar_t *wide, char *path)
{
    if (!narrow(wide, path))
        return false;
    for (char *slash = path; (slash = strchr(slash, '\\'));)
        *slash = '/';
    return true;
}

static bool set_errno(void)
{
    switch (GetLastError()) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_NAME:
        errno = ENOENT;
        break;
    case ERROR_ALREADY_EXISTS:
        errno = EEXIST;
        break;
    case ERROR_DISK_FULL:
        errno = ENOSPC;
        break;
    default:
        errno = EACCES;
    }
    return false;
}

static BOOL WINAPI note_event(DWORD event)
{
    interruption = event == CTRL_C_EVENT ? SIGINT : SIGTERM;
    /* Windows ends the process when this returns from a closed console, so main gets its time. */
    if (event == CTRL_CLOSE_EVENT)
        Sleep(INFINITE);
    return TRUE;
}

static UINT old_code_page;

static void restore_code_page(void)
{
    fflush(NULL);
    SetConsoleOutputCP(old_code_page);
}

void system_start(int *count, char ***words)
{
    wchar_t **wide = CommandLineToArgvW(GetCommandLineW(), count);
    *words = wide ? calloc((size_t)*count + 1, sizeof **words) : NULL;
    for (int i = 0; i < *count; i++) {
        char word[JP_PATH_SIZE];
        if (!*words || !narrow(wide[i], word) || !((*words)[i] = _strdup(word))) {
            fputs("jianpu: an argument is too long\n", stderr);
            exit(EXIT_FAILURE);
        }
    }
    LocalFree(wide);
    _setmode(_fileno(stdin), _O_BINARY);
    _setmode(_fileno(stdout), _O_BINARY);
    old_code_page = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    atexit(restore_code_page);
    SetConsoleCtrlHandler(note_event, TRUE);
}

int system_interruption(void)
{
    return interruption;
}

bool system_is_terminal(FILE *stream)
{
    DWORD mode;
    return GetConsoleMode((HANDLE)_get_osfhandle(_fileno(stream)), &mode);
}

double system_seconds(void)
{
    return (double)GetTickCount64() / 1000;
}

bool system_variable(const char *name, char *value)
{
    const wchar_t *wide = _wgetenv(WIDE(name));
    return wide && *wide && narrow(wide, value);
}

file_kind system_file_kind(const char *path)
{
    DWORD attributes = GetFileAttributesW(WIDE(path));
    if (attributes == INVALID_FILE_ATTRIBUTES) {
        set_errno();
        return FILE_IS_ABSENT;
    }
    if (attributes & FILE_ATTRIBUTE_DIRECTORY)
        return FILE_IS_FOLDER;
    return jp_is_special_file(path) ? FILE_IS_SPECIAL : FILE_IS_ORDINARY;
}

static bool identify(const char *path, BY_HANDLE_FILE_INFORMATION *identity)
{
    HANDLE file = CreateFileW(WIDE(path), 0, FILE_SHARE_READ | FILE_SHARE_WRITE, NULL,
                              OPEN_EXISTING, 0, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return false;
    bool is_known = GetFileInformationByHandle(file, identity);
    CloseHandle(file);
    return is_known;
}

bool system_is_same_file(const char *first, const char *second)
{
    BY_HANDLE_FILE_INFORMATION a, b;
    return identify(first, &a) && identify(second, &b) &&
           a.dwVolumeSerialNumber == b.dwVolumeSerialNumber &&
           a.nFileIndexHigh == b.nFileIndexHigh && a.nFileIndexLow == b.nFileIndexLow;
}

bool system_full_path(const char *path, char *full)
{
    wchar_t wide[JP_PATH_SIZE];
    DWORD size = GetFullPathNameW(WIDE(path), JP_PATH_SIZE, wide, NULL);
    return (size > 0 && size < JP_PATH_SIZE && narrow_path(wide, full)) || set_errno();
}

bool system_own_path(char *full)
{
    wchar_t wide[JP_PATH_SIZE];
    return GetModuleFileNameW(NULL, wide, JP_PATH_SIZE) && narrow_path(wide, full);
}

/* Pd gives Windows a DLL's name as UTF-8 where the local code page is due. A path's short form is
   ASCII, on drives that have short forms. */
void system_make_loadable(char *folder)
{
    wchar_t wide[JP_PATH_SIZE];
    size_t size = strlen(folder);
    if (jp_printable_run(folder, size) == size)
        return;
    DWORD length = GetShortPathNameW(WIDE(folder), wide, JP_PATH_SIZE);
    if (length > 0 && length < JP_PATH_SIZE)
        narrow_path(wide, folder);
}

void system_temporary_folder(char *path)
{
    wchar_t wide[JP_PATH_SIZE];
    if (!GetTempPathW(JP_PATH_SIZE, wide) || !narrow_path(wide, path))
        snprintf(path, JP_PATH_SIZE, ".");
}

bool system_make_folder(const char *path)
{
    return CreateDirectoryW(WIDE(path), NULL) || set_errno();
}

bool system_make_unique_folder(char *path)
{
    static atomic_uint serial;
    char *letters = path + strlen(path) - strlen("XXXXXX");
    for (int i = 0; i < MAX_NAME_TRIES; i++) {
        unsigned number = (unsigned)GetCurrentProcessId() * 256 + serial++;
        snprintf(letters, sizeof "XXXXXX", "%06x", number & 0xffffff);
        if (system_make_folder(path))
            return true;
        if (errno != EEXIST)
            break;
    }
    return false;
}

void system_remove_folder(const char *path)
{
    char name[JP_PATH_SIZE], file[2 * JP_PATH_SIZE];
    WIN32_FIND_DATAW entry;
    snprintf(file, sizeof file, "%s/*", path);
    HANDLE search = FindFirstFileW(WIDE(file), &entry);
    if (search != INVALID_HANDLE_VALUE) {
        do {
            if (narrow(entry.cFileName, name) && snprintf(file, sizeof file, "%s/%s", path, name))
                jp_remove_file(file);
        } while (FindNextFileW(search, &entry));
        FindClose(search);
    }
    RemoveDirectoryW(WIDE(path));
}

static bool find_with_ending(const char *name, const wchar_t *ending, char *full)
{
    wchar_t wide[JP_PATH_SIZE];
    const wchar_t *folders = jp_base_name(name) == name ? _wgetenv(L"PATH") : L".";
    return SearchPathW(folders, WIDE(name), ending, JP_PATH_SIZE, wide, NULL) &&
           narrow_path(wide, full);
}

/* pd.com comes first, because pd.exe has no console to print on. */
bool system_find_program(const char *name, char *full)
{
    return find_with_ending(name, L".com", full) || find_with_ending(name, L".exe", full);
}

const char SYSTEM_PD_ADVICE[] = "run the installer from https://puredata.info";

bool system_find_pd(char *full)
{
    static const char *const variables[] = {"ProgramFiles", "ProgramW6432", "ProgramFiles(x86)"};
    bool is_found = system_find_program("pd", full);
    for (size_t i = 0; !is_found && i < JP_COUNT(variables); i++) {
        char folder[JP_PATH_SIZE], path[2 * JP_PATH_SIZE];
        is_found = system_variable(variables[i], folder) &&
                   snprintf(path, sizeof path, "%s\\Pd\\bin\\pd", folder) &&
                   system_find_program(path, full);
    }
    return is_found;
}

typedef struct {
    HANDLE process, output, job;
} windows_child;

/* The child splits its command line again, by the rules of CommandLineToArgvW. */
static void append_quoted(jp_buffer *line, const char *word)
{
    jp_buffer_printf(line, "\"");
    for (size_t slashes = 0;; word++) {
        if (*word == '"' || !*word)
            for (slashes += *word == '"'; slashes; slashes--)
                jp_buffer_printf(line, "\\");
        if (!*word)
            break;
        slashes = *word == '\\' ? slashes + 1 : 0;
        jp_buffer_append(line, word, 1);
    }
    jp_buffer_printf(line, "\" ");
}

/* Closing the job kills the child, even if the command itself was killed. */
static HANDLE new_job(HANDLE process)
{
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {.BasicLimitInformation.LimitFlags =
                                                       JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE};
    HANDLE job = CreateJobObjectW(NULL, NULL);
    SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
    AssignProcessToJobObject(job, process);
    return job;
}

static bool start_child(windows_child *child, const char *program, const char *line,
                        const char *folder)
{
    HANDLE input;
    if (!CreatePipe(&child->output, &input, NULL, 1 << 16))
        return set_errno();
    SetHandleInformation(input, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    STARTUPINFOW start = {.cb = sizeof start,
                          .dwFlags = STARTF_USESTDHANDLES,
                          .hStdOutput = input,
                          .hStdError = input};
    PROCESS_INFORMATION started;
    bool has_started =
        CreateProcessW(WIDE(program), WIDE(line), NULL, NULL, TRUE, CREATE_NEW_PROCESS_GROUP, NULL,
                       WIDE(folder), &start, &started) ||
        set_errno();
    CloseHandle(input);
    CloseHandle(has_started ? started.hThread : child->output);
    if (has_started) {
        child->process = started.hProcess;
        child->job = new_job(started.hProcess);
    }
    return has_started;
}

child_process *system_spawn(const char *const *words, const char *folder)
{
    /* One child at a time is started, so that none inherits another's end of a pipe. */
    static SRWLOCK lock = SRWLOCK_INIT;
    jp_buffer line = {0};
    for (const char *const *word = words; *word; word++)
        append_quoted(&line, *word);
    windows_child *child = line.out_of_memory ? NULL : malloc(sizeof *child);
    AcquireSRWLockExclusive(&lock);
    if (child && !start_child(child, words[0], line.bytes, folder)) {
        free(child);
        child = NULL;
    }
    ReleaseSRWLockExclusive(&lock);
    jp_buffer_free(&line);
    return child;
}

int system_read(child_process *process, char *bytes, int size)
{
    windows_child *child = process;
    DWORD count = 0;
    /* The pipe may outlast the child, in a process that the child started. */
    bool has_ended = WaitForSingleObject(child->process, 0) == WAIT_OBJECT_0;
    if (!PeekNamedPipe(child->output, NULL, 0, NULL, &count, NULL) || (has_ended && count == 0))
        return -1;
    if (count == 0)
        Sleep(READ_WAIT_MS);
    else if (!ReadFile(child->output, bytes, (DWORD)size, &count, NULL))
        return -1;
    return (int)count;
}

int system_end(child_process *process, bool should_kill)
{
    windows_child *child = process;
    DWORD status = 0;
    if (should_kill)
        TerminateProcess(child->process, EXIT_FAILURE);
    WaitForSingleObject(child->process, INFINITE);
    GetExitCodeProcess(child->process, &status);
    CloseHandle(child->process);
    CloseHandle(child->output);
    CloseHandle(child->job);
    free(child);
    return (int)status;
}

any_function *system_sndfile_function(const char *name)
{
    HMODULE library = LoadLibraryW(L"sndfile.dll");
    if (!library)
        library = LoadLibraryW(L"libsndfile-1.dll");
    return library ? (any_function *)GetProcAddress(library, name) : NULL;
}

int system_core_count(void)
{
    SYSTEM_INFO machine;
    GetSystemInfo(&machine);
    return (int)jp_clamp(machine.dwNumberOfProcessors, 1, MAX_THREADS);
}

typedef struct {
    void (*work)(void *shared);
    void *shared;
} windows_task;

static DWORD WINAPI run_task(void *argument)
{
    const windows_task *task = argument;
    task->work(task->shared);
    return 0;
}

void system_run_threads(int count, void (*work)(void *shared), void *shared)
{
    windows_task task = {work, shared};
    HANDLE threads[MAX_THREADS];
    int started = 0;
    while (started + 1 < count &&
           (threads[started] = CreateThread(NULL, THREAD_STACK_BYTES, run_task, &task,
                                            STACK_SIZE_PARAM_IS_A_RESERVATION, NULL)))
        started++;
    work(shared);
    while (started--) {
        WaitForSingleObject(threads[started], INFINITE);
        CloseHandle(threads[started]);
    }
}
