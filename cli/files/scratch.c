#include "files/scratch.h"

#include <errno.h>
#include <string.h>

#include "console.h"
#include "system/system.h"

bool scratch_open(scratch_folder *scratch, const char *output)
{
    char folder[JP_PATH_SIZE];
    system_temporary_folder(folder);
    scratch->output = output;
    int size = output ? snprintf(scratch->path, sizeof scratch->path, "%.*s.jianpu.XXXXXX",
                                 (int)(jp_base_name(output) - output), output)
                      : snprintf(scratch->path, sizeof scratch->path, "%s/jianpu.XXXXXX", folder);
    errno = ENAMETOOLONG;
    if (size < (int)sizeof scratch->path && system_make_unique_folder(scratch->path))
        return true;
    *scratch->path = '\0';
    return scratch_fail(scratch, strerror(errno));
}

void scratch_close(scratch_folder *scratch)
{
    if (*scratch->path)
        system_remove_folder(scratch->path);
    *scratch->path = '\0';
}

path_text scratch_path(const scratch_folder *scratch, const char *plain_name)
{
    path_text path;
    snprintf(path.text, sizeof path.text, "%s/%.*s", scratch->path, MAX_PLAIN_NAME - 1, plain_name);
    return path;
}

FILE *scratch_create(const scratch_folder *scratch, const char *plain_name)
{
    return jp_open_file(scratch_path(scratch, plain_name).text, "wb");
}

bool scratch_finish(const scratch_folder *scratch, FILE *stream, bool is_written)
{
    return (stream && fclose(stream) == 0 && is_written) || scratch_fail(scratch, strerror(errno));
}

bool scratch_write(const scratch_folder *scratch, const char *plain_name, const jp_buffer *content)
{
    if (content->out_of_memory)
        return complain("out of memory");
    FILE *stream = scratch_create(scratch, plain_name);
    bool is_written =
        stream && (!content->size || fwrite(content->bytes, content->size, 1, stream) == 1);
    return scratch_finish(scratch, stream, is_written);
}

bool scratch_fail(const scratch_folder *scratch, const char *reason)
{
    char folder[JP_PATH_SIZE];
    system_temporary_folder(folder);
    return scratch->output ? complain("cannot write %s: %s", scratch->output, reason)
                           : complain("cannot write scratch files in %s: %s", folder, reason);
}
