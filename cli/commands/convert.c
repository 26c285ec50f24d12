/* `jianpu convert`. */
#include "commands/commands.h"
#include "console.h"
#include "files/input.h"
#include "files/output.h"
#include "files/score_input.h"
#include "score/writers/formats.h"

static bool write_score(const jp_score *score, const jp_score_format *format,
                        command_output *output)
{
    jp_buffer content = {0};
    jp_diagnostics diagnostics = {0};
    bool is_written = print_diagnostics(stderr, output->name, &diagnostics,
                                        format->write(score, &content, &diagnostics)) &&
                      (!content.out_of_memory || complain("out of memory")) &&
                      output_write(output, content.bytes, content.size) && output_commit(output);
    jp_buffer_free(&content);
    return is_written;
}

bool run_convert(const command_options *options)
{
    const char *name = options->files[1];
    jp_problem problem;
    const jp_score_format *format =
        jp_find_score_format(is_standard_stream(name) ? ".jly" : name, &problem);
    if (!format)
        return misuse("cannot write %s: %s", name, problem.text);
    jp_load_options load;
    score_input input = {0};
    command_output output = {0};
    bool is_good = score_load_options(options, &load) &&
                   output_open(&output, name, format->endings, options) &&
                   score_input_load(&input, options->files[0], load, stderr) &&
                   write_score(&input.score, format, &output);
    score_input_free(&input);
    output_discard(&output);
    return is_good;
}
