/* The jianpu command. It calls the cores for what needs no Pd, and starts `pd -batch` for sound.
   To add a subcommand, give it a file in commands/ and a row here. Options are in options.c. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>

#include "base/number.h"
#include "commands/commands.h"
#include "console.h"
#include "system/system.h"

enum { BAD_USAGE = 2, INTERRUPTED = 128 };

typedef struct {
    const char *name;
    subcommand_function *run;
    int min_files, max_files;
    const char *files, *summary, *details;
} subcommand_row;

static const subcommand_row SUBCOMMANDS[] = {
    {"render", run_render, 1, INT_MAX, "SCORE OUT.wav", "play a score into a WAV or AIFF file",
     "With --into FOLDER, every file that you name is a score."},
    {"check", run_check, 1, INT_MAX, "SCORE...", "print errors and warnings",
     "Each is a line of the form file:line:column: text. Warnings alone leave the status 0."},
    {"convert", run_convert, 2, 2, "SCORE OUT", "write a score in another format",
     "The ending of OUT, such as .mid or .jly, chooses the format. - gives jianpu text."},
    {"analyze", run_analyze, 2, INT_MAX, "NOTE.wav... OUT.timbre",
     "learn an instrument from single notes", "It prints the pitch that it finds in each."},
    {"transcribe", run_transcribe, 2, 2, "IN.wav OUT.jly", "write a recorded melody down",
     "Tell it what you know, and it finds the rest."},
    {"compare", run_compare, 2, 3, "A.wav B.wav [OUT.png]", "measure how unlike two timbres are",
     "It prints the spectral distance in dB, and draws both. To test a render, use diff or "
     "verify."},
    {"diff", run_diff, 2, 3, "A.wav B.wav [OUT.png]", "fail unless two files have the same sound",
     "It subtracts them, and says where they first part. The picture shows A and A-B."},
    {"verify", run_verify, 2, 2, "SCORE SOUND.wav", "fail unless a sound has the score's notes",
     "It names the bar, beat and part of each note that is missing, out of tune or out of time."},
    {"test", run_test, 1, INT_MAX, "PATCH.pd...", "run patches that test themselves, and print TAP",
     "A patch sends pass <text> or fail <text> to jp-test, and then done."},
};

static const subcommand_row *find_subcommand(const char *name)
{
    for (size_t i = 0; i < JP_COUNT(SUBCOMMANDS); i++)
        if (strcmp(SUBCOMMANDS[i].name, name) == 0)
            return &SUBCOMMANDS[i];
    return NULL;
}

static void print_usage(FILE *stream)
{
    enum { SUMMARY_COLUMN = 46 };
    for (size_t i = 0; i < JP_COUNT(SUBCOMMANDS); i++) {
        const subcommand_row *row = &SUBCOMMANDS[i];
        int width = fprintf(stream, "%6s jianpu %s %s", i ? "" : "usage:", row->name, row->files);
        fprintf(stream, "%*s%s\n", SUMMARY_COLUMN - width, "", row->summary);
    }
    fputs("       jianpu [SUBCOMMAND] --help | --version\n", stream);
}

static bool print_help(void)
{
    print_usage(stdout);
    for (size_t i = 0; i < JP_COUNT(SUBCOMMANDS); i++) {
        printf("\n%s: %s\n", SUBCOMMANDS[i].name, SUBCOMMANDS[i].details);
        print_options(SUBCOMMANDS[i].name);
    }
    puts("\nA file named - is standard input or output. $PD names another Pd.\n"
         "The status is 0 on success, 1 for bad input or a failure, and 2 for bad usage.");
    return true;
}

static bool print_help_of(const subcommand_row *row)
{
    printf("usage: jianpu %s %s    %s\n\n%s\n", row->name, row->files, row->summary, row->details);
    print_options(row->name);
    return true;
}

static bool run(char **words, int count)
{
    if (strcmp(*words, "--version") == 0)
        return puts("jianpu " JP_VERSION) >= 0;
    if (!strcmp(*words, "help") || !strcmp(*words, "--help") || !strcmp(*words, "-h")) {
        const subcommand_row *topic = count > 1 ? find_subcommand(words[1]) : NULL;
        return topic ? print_help_of(topic) : print_help();
    }
    const subcommand_row *row = find_subcommand(*words);
    if (!row)
        return misuse("there is no subcommand \"%s\"", *words);
    command_options options;
    if (!parse_options(row->name, words + 1, count - 1, &options))
        return false;
    if (options.wants_help)
        return print_help_of(row);
    if (options.file_count < row->min_files || options.file_count > row->max_files)
        return misuse("%s takes %s", row->name, row->files);
    return row->run(&options);
}

int main(int count, char **words)
{
    system_start(&count, &words);
    if (count < 2) {
        print_usage(stderr);
        return BAD_USAGE;
    }
    bool has_succeeded = run(words + 1, count - 1);
    clear_progress();
    if (has_succeeded && (fflush(stdout) != 0 || ferror(stdout)))
        has_succeeded = complain("cannot write to standard output: %s", strerror(errno));
    if (system_interruption()) {
        fputs("jianpu: interrupted\n", stderr);
        return INTERRUPTED + system_interruption();
    }
    if (has_succeeded)
        return EXIT_SUCCESS;
    return was_misused() ? BAD_USAGE : EXIT_FAILURE;
}
