#include "console.h"

#include <stdatomic.h>

#include "system/system.h"

enum { PROGRESS_WIDTH = 30 };

static atomic_bool is_progress_shown, is_misused;

/* Each message is one write, so that those of parallel jobs do not mix. */
JP_PRINTF(2, 0) static void print_message(const char *ending, const char *format, va_list values)
{
    char text[2 * JP_PATH_SIZE];
    vsnprintf(text, sizeof text, format, values);
    clear_progress();
    if (!system_interruption())
        fprintf(stderr, "jianpu: %s\n%s", text, ending);
}

bool complain(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    print_message("", format, values);
    va_end(values);
    return false;
}

bool misuse(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    print_message("usage: see jianpu --help\n", format, values);
    va_end(values);
    is_misused = true;
    return false;
}

bool was_misused(void)
{
    return is_misused;
}

void print_problem(FILE *stream, const char *file, const char *label, const jp_problem *problem)
{
    clear_progress();
    fprintf(stream, "%s:%d:%d: %s%s\n", file, problem->line, problem->column, label, problem->text);
}

void show_progress(const char *work, int percent)
{
    if (!system_is_terminal(stderr))
        return;
    fprintf(stderr, "\r%s: %d%% ", work, percent);
    is_progress_shown = true;
}

void clear_progress(void)
{
    if (atomic_exchange(&is_progress_shown, false))
        fprintf(stderr, "\r%*s\r", PROGRESS_WIDTH, "");
}
