/* The subcommands. main.c lists them, and has checked the number of files.
   Each returns whether it succeeded, and has said why not. */
#ifndef CLI_COMMANDS_COMMANDS_H
#define CLI_COMMANDS_COMMANDS_H

#include "options.h"

typedef bool subcommand_function(const command_options *options);

subcommand_function run_render, run_check, run_convert, run_analyze, run_transcribe, run_compare,
    run_diff, run_verify, run_test;

#endif
