#include "pd/patch.h"

#include <string.h>

#include "base/path.h"

/* Pd reads the words of a file once, and those of a box once more, for dollars and backslashes. */
static void append_escaped(jp_buffer *text, const char *word, size_t size, bool is_in_box)
{
    for (size_t i = 0; i < size; i++) {
        if (is_in_box && strchr("$\\;,", word[i]))
            jp_buffer_printf(text, "\\\\");
        if (strchr("$\\;, \t\r\n", word[i]))
            jp_buffer_printf(text, "\\");
        jp_buffer_append(text, word + i, 1);
    }
}

JP_PRINTF(3, 0)
static int add_box(pd_patch *patch, const char *kind, const char *format, va_list values)
{
    char text[JP_PATH_SIZE];
    vsnprintf(text, sizeof text, format, values);
    jp_buffer_printf(&patch->boxes, "#X %s 0 0 %s;\n", kind, text);
    return patch->box_count++;
}

int patch_add(pd_patch *patch, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    int box = add_box(patch, "obj", format, values);
    va_end(values);
    return box;
}

int patch_add_file(pd_patch *patch, const char *path)
{
    jp_buffer_printf(&patch->boxes, "#X obj 0 0 ");
    append_escaped(&patch->boxes, path, strlen(path) - strlen(".pd"), true);
    jp_buffer_printf(&patch->boxes, ";\n");
    return patch->box_count++;
}

/* The loadbang is the first box of the file. */
void patch_connect(pd_patch *patch, int from, int outlet, int to, int inlet)
{
    jp_buffer_printf(&patch->connections, "#X connect %d %d %d %d;\n", from - LOADBANG_BOX, outlet,
                     to - LOADBANG_BOX, inlet);
}

void patch_send_on(pd_patch *patch, patch_outlet trigger, int box, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    int message = add_box(patch, "msg", format, values);
    va_end(values);
    patch_connect(patch, trigger.box, trigger.outlet, message, 0);
    patch_connect(patch, message, 0, box, 0);
}

/* The library is declared in the file, since -path would split its name at a colon, and Pd on
   Windows reads its arguments in the local code page. */
void patch_write(const pd_patch *patch, const char *library, jp_buffer *text)
{
    jp_buffer_printf(text, "#N canvas 0 0 400 300 12;\n#X declare -path ");
    append_escaped(text, library, strlen(library), false);
    jp_buffer_printf(text, ";\n#X obj 0 0 loadbang;\n");
    jp_buffer_append(text, patch->boxes.bytes, patch->boxes.size);
    jp_buffer_append(text, patch->connections.bytes, patch->connections.size);
    text->out_of_memory |= patch->boxes.out_of_memory || patch->connections.out_of_memory;
}

void patch_free(pd_patch *patch)
{
    jp_buffer_free(&patch->boxes);
    jp_buffer_free(&patch->connections);
}
