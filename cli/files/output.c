#include "files/output.h"

#include <errno.h>

#include "base/input_file.h"
#include "console.h"
#include "files/input.h"
#include "system/system.h"

enum { MAX_RESULT_BYTES = 1 << 30 };

static bool is_input(const char *name, const command_options *options)
{
    for (int i = 0; i < options->file_count; i++)
        if (options->files[i] != name && system_is_same_file(options->files[i], name))
            return true;
    return options->timbre && system_is_same_file(options->timbre, name);
}

static bool check_name(const char *name, const char *endings, const command_options *options)
{
    jp_problem problem;
    if (is_input(name, options))
        return complain("cannot write %s: it is also the input", name);
    if (!jp_check_ending(name, endings, &problem))
        return misuse("%s", problem.text);
    /* With the last argument forgotten, a score would be overwritten. */
    if (jp_has_ending(name, ".jps .csv .txt") && system_file_kind(name) == FILE_IS_ORDINARY)
        return misuse("%s exists, and is not a %.*s file", name, (int)strcspn(endings, " "),
                      endings);
    return true;
}

bool output_open(command_output *output, const char *name, const char *endings,
                 const command_options *options)
{
    jp_problem problem;
    output->name = name;
    if (is_standard_stream(name)) {
        output->stream = stdout;
        return !system_is_terminal(stdout) || jp_has_ending(".jly", endings) ||
               jp_has_ending(".timbre", endings) ||
               misuse("standard output is a terminal; name a file, or add a pipe");
    }
    if (!check_name(name, endings, options))
        return false;
    if (!jp_output_open(&output->file, name, &problem))
        return complain("%s", problem.text);
    output->stream = output->file.stream;
    return true;
}

static bool fail_to_write(const command_output *output)
{
    return complain("cannot write %s: %s",
                    output->stream == stdout ? "to standard output" : output->name,
                    strerror(errno));
}

bool output_write(command_output *output, const void *bytes, size_t size)
{
    return !system_interruption() &&
           (!size || fwrite(bytes, size, 1, output->stream) == 1 || fail_to_write(output));
}

bool output_commit(command_output *output)
{
    jp_problem problem;
    if (system_interruption() || fflush(output->stream) != 0)
        return fail_to_write(output);
    return output->stream == stdout || jp_output_commit(&output->file, &problem) ||
           complain("%s", problem.text);
}

void output_discard(command_output *output)
{
    jp_output_discard(&output->file);
}

bool output_open_scratch(const command_output *output, scratch_folder *scratch)
{
    return scratch_open(scratch, output->file.stream ? output->file.path : NULL);
}

bool output_deliver(command_output *output, const scratch_folder *scratch, const char *plain_name)
{
    jp_buffer content = {0};
    jp_problem problem;
    if (!jp_input_whole(scratch_path(scratch, plain_name).text, "Pd's result", MAX_RESULT_BYTES,
                        &content, &problem))
        return complain("%s", problem.text);
    bool is_delivered = output_write(output, content.bytes, content.size) && output_commit(output);
    jp_buffer_free(&content);
    return is_delivered;
}

FILE *output_report_stream(const command_output *output)
{
    clear_progress();
    return output->stream == stdout ? stderr : stdout;
}
