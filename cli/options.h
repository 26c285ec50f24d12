/* The words after the subcommand, sorted into options and files. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include "score/load.h"

typedef struct {
    const char *text; /* as typed, so that Pd rounds it only once; NULL if it was not given */
    double value;
} number_option;

/* A text is NULL, and a switch false, if it was not given. */
typedef struct {
    char **files;
    int file_count;
    bool wants_help;

    const char *dialect;
    number_option movement, tempo, transpose;

    const char *timbre, *part_timbres[JP_MAX_PARTS + 2]; /* by the part's number, chords included */
    const char *patch, *tuning, *into;
    number_option room, rate, bits, swing, jobs;
    bool dry, normalize, stereo, stems, chords, gestures;

    bool strict, explain, hit;
    const char *tonic, *metre;
    number_option within, cents, ms, timeout;
} command_options;

/* The files are gathered at the start of `words`. */
bool parse_options(const char *subcommand, char **words, int count, command_options *options);

/* Prints a line for each option that the subcommand takes. */
void print_options(const char *subcommand);

static inline double number_or(number_option number, double usual)
{
    return number.text ? number.value : usual;
}

#endif
