#include "pd/user_patch.h"

#include <errno.h>
#include <stdlib.h>

#include "base/number.h"
#include "base/sort.h"
#include "console.h"
#include "files/input.h"
#include "system/system.h"

enum { MAX_PATCH_BYTES = 256 << 20, MAX_OUTLETS = 256 };

typedef struct {
    long x;
    bool is_signal;
} outlet_box;

static int from_left(const void *a, const void *b)
{
    long left = ((const outlet_box *)a)->x, right = ((const outlet_box *)b)->x;
    return (left > right) - (left < right);
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* Ends the statement at the cursor with a zero, steps over it, and returns it. */
static const char *next_statement(char **cursor)
{
    char *start = *cursor + strspn(*cursor, " \t\r\n"), *end = start;
    while (*end && *end != ';')
        end += *end == '\\' && end[1] ? 2 : 1;
    *cursor = *end ? end + 1 : end;
    *end = '\0';
    return start;
}

/* Pd numbers the outlets of the outermost canvas from left to right. */
static bool find_ports(user_patch *patch, char *text)
{
    outlet_box outlets[MAX_OUTLETS];
    size_t count = 0;
    bool has_canvas = false;
    for (int depth = 0; *text;) {
        const char *statement = next_statement(&text);
        char x[16], name[16];
        depth += starts_with(statement, "#N canvas") - starts_with(statement, "#X restore");
        has_canvas |= depth > 0;
        if (depth != 1 || sscanf(statement, "#X obj %15s %*s %15[^ ,\r\n]", x, name) != 2)
            continue;
        patch->inlet_count += !strcmp(name, "inlet") || !strcmp(name, "inlet~");
        bool is_signal = !strcmp(name, "outlet~");
        if ((is_signal || !strcmp(name, "outlet")) && count < MAX_OUTLETS)
            outlets[count++] = (outlet_box){strtol(x, NULL, 10), is_signal};
    }
    jp_sort(outlets, count, sizeof *outlets, from_left);
    for (size_t i = 0; i < count; i++)
        if (outlets[i].is_signal && patch->signal_outlet_count++ < 2)
            patch->signal_outlets[patch->signal_outlet_count - 1] = (int)i;
    return has_canvas;
}

static bool locate(user_patch *patch, const char *name, const scratch_folder *scratch,
                   const jp_buffer *text)
{
    path_text copy = scratch_path(scratch, "input.pd");
    if (is_standard_stream(name) && !scratch_write(scratch, "input.pd", text))
        return false;
    const char *path = is_standard_stream(name) ? copy.text : name, *ending = strrchr(path, '.');
    if (!ending || strcmp(ending, ".pd") != 0)
        return complain("%s: the name of a patch must end in .pd", name);
    return system_full_path(path, patch->path) || complain("%s: %s", name, strerror(errno));
}

bool user_patch_read(user_patch *patch, const char *name, const scratch_folder *scratch)
{
    jp_buffer text = {0};
    *patch = (user_patch){0};
    bool is_read = input_read(name, MAX_PATCH_BYTES, &text) &&
                   locate(patch, name, scratch, &text) &&
                   ((text.size && find_ports(patch, text.bytes)) ||
                    complain("%s: this is not a Pd patch", name));
    jp_buffer_free(&text);
    return is_read;
}
