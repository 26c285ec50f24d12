#include "files/input.h"

#include <errno.h>

#include "console.h"
#include "system/system.h"

enum { CHUNK_BYTES = 1 << 16 };

FILE *input_open(const char *name)
{
    if (is_standard_stream(name))
        return stdin;
    file_kind kind = system_file_kind(name);
    FILE *stream = kind == FILE_IS_ORDINARY ? jp_open_file(name, "rb") : NULL;
    if (kind == FILE_IS_FOLDER || kind == FILE_IS_SPECIAL)
        complain("%s: not an ordinary file", name);
    else if (!stream && errno == EACCES)
        complain("%s: no permission to read it", name);
    else if (!stream)
        complain("%s: %s", name, errno == ENOENT ? "no such file" : strerror(errno));
    return stream;
}

void input_close(FILE *stream)
{
    if (stream && stream != stdin)
        fclose(stream);
}

/* Returns the size of the next chunk, or 0 at the end or after a failure. */
static size_t read_chunk(FILE *stream, char *chunk)
{
    bool is_over = feof(stream) || ferror(stream) || system_interruption();
    return is_over ? 0 : fread(chunk, 1, CHUNK_BYTES, stream);
}

static bool has_read_all(FILE *stream, const char *name)
{
    return feof(stream) || complain("cannot read %s: %s", name, strerror(errno));
}

bool input_read(const char *name, size_t limit, jp_buffer *content)
{
    FILE *stream = input_open(name);
    if (!stream)
        return false;
    char chunk[CHUNK_BYTES];
    jp_buffer_append(content, "", 0);
    for (size_t size;
         content->size <= limit && !content->out_of_memory && (size = read_chunk(stream, chunk));)
        jp_buffer_append(content, chunk, size);
    bool is_read = false;
    if (content->out_of_memory)
        complain("%s: out of memory", name);
    else if (content->size > limit)
        complain("%s is larger than the limit of %zu MB", name, limit >> 20);
    else
        is_read = has_read_all(stream, name);
    input_close(stream);
    return is_read;
}

bool input_copy(const char *name, const scratch_folder *scratch, const char *plain_name)
{
    FILE *from = input_open(name);
    if (!from)
        return false;
    FILE *to = scratch_create(scratch, plain_name);
    char chunk[CHUNK_BYTES];
    bool is_written = to != NULL;
    for (size_t size; is_written && (size = read_chunk(from, chunk));)
        is_written = fwrite(chunk, size, 1, to) == 1;
    bool is_copied = scratch_finish(scratch, to, is_written) && has_read_all(from, name);
    input_close(from);
    return is_copied;
}
