/* `jianpu compare`. */
#include "commands/commands.h"
#include "files/mono.h"
#include "pd/comparison.h"

bool run_compare(const command_options *options)
{
    sound_input first = {0}, second = {0};
    command_output picture = {0};
    double distance = 0;
    bool is_good =
        mono_open(&first, options->files[0]) && mono_open(&second, options->files[1]) &&
        (options->file_count < 3 || output_open(&picture, options->files[2], ".png", options)) &&
        compare_in_pd(&first, &second, false, &picture, &distance);
    if (is_good)
        fprintf(output_report_stream(&picture), "%g dB\n", distance);
    output_discard(&picture);
    recording_close(&first);
    recording_close(&second);
    return is_good;
}
