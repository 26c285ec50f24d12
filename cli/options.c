#include "options.h"

#include <math.h>
#include <stdlib.h>

#include "base/decimal.h"
#include "base/number.h"
#include "console.h"
#include "system/system.h"

typedef struct option_row option_row;
typedef bool value_parser(const option_row *row, const char *text, void *field);

/* A number with no range here goes to a Pd object, which checks it. */
struct option_row {
    const char *name, *value_name, *subcommands;
    value_parser *parse; /* NULL for a switch */
    size_t offset;
    const char *help;
    double min, max;
};

static const char DIGITS[] = "0123456789";
enum { MAX_DIGITS = 9 };

static bool refuse(const option_row *row, const char *wanted, const char *text)
{
    return misuse("%s takes %s, not \"%s\"", row->name, wanted, text);
}

static bool is_made_of(const char *text, const char *characters)
{
    return *text && !text[strspn(text, characters)];
}

static bool parse_text(const option_row *row, const char *text, void *field)
{
    *(const char **)field = text;
    return *text || refuse(row, "a name", text);
}

static bool parse_number(const option_row *row, const char *text, void *field)
{
    number_option *number = field;
    const char *end = text;
    if (!is_made_of(text, "+-.0123456789") || !jp_parse_decimal(&end, &number->value) || *end)
        return refuse(row, "a number", text);
    number->text = text + (*text == '+');
    if (row->max > 0 && (number->value < row->min || number->value > row->max))
        return complain("%s must be from %g to %g, not %s", row->name, row->min, row->max, text);
    return true;
}

static bool parse_whole(const option_row *row, const char *text, void *field)
{
    bool is_whole = is_made_of(text, DIGITS) && strlen(text) <= MAX_DIGITS;
    return is_whole ? parse_number(row, text, field) : refuse(row, "a whole number", text);
}

static bool parse_bits(const option_row *row, const char *text, void *field)
{
    bool is_known = !strcmp(text, "16") || !strcmp(text, "24") || !strcmp(text, "32");
    return is_known ? parse_number(row, text, field) : refuse(row, "16, 24 or 32", text);
}

static bool parse_part(const option_row *row, const char *text, void *field)
{
    const char *sign = text + strspn(text, DIGITS);
    long part = strtol(text, NULL, 10);
    if (*sign != '=' || !sign[1] || part < 1 || part > JP_MAX_PARTS + 1)
        return refuse(row, "a part's number and a timbre, such as 2=flute", text);
    ((const char **)field)[part] = sign + 1;
    return true;
}

static bool parse_dialect(const option_row *row, const char *text, void *field)
{
    *(const char **)field = text;
    return is_made_of(text, "abcdefghijklmnopqrstuvwxyz") || refuse(row, "a dialect's name", text);
}

static bool parse_tonic(const option_row *row, const char *text, void *field)
{
    static const char characters[] =
        "#0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    *(const char **)field = text;
    return (is_made_of(text, characters) && !strchr(DIGITS, *text)) ||
           refuse(row, "a name such as Bb", text);
}

static bool parse_metre(const option_row *row, const char *text, void *field)
{
    const char *stroke = text + strspn(text, DIGITS);
    *(const char **)field = text;
    return (stroke > text && *stroke == '/' && is_made_of(stroke + 1, DIGITS)) ||
           refuse(row, "a metre such as 3/4", text);
}

#define FIELD(name) .offset = offsetof(command_options, name)

/* clang-format off */
static const option_row ROWS[] = {
    {"--timbre", "NAME", "render", parse_text, FIELD(timbre),
     .help = "piano, guitar, harp, organ, flute, another built-in name, or a file"},
    {"--part", "N=TIMBRE", "render", parse_part, FIELD(part_timbres),
     .help = "the timbre of one part; give it once for each"},
    {"--patch", "FILE.pd", "render", parse_text, FIELD(patch),
     .help = "your abstraction plays the notes, in place of jp.synth~"},
    {"--tuning", "NAME", "render", parse_text, FIELD(tuning),
     .help = "equal, just, pythagorean, slendro, pelog, or a .scl file"},
    {"--tempo", "BPM", "render verify", parse_number, FIELD(tempo),
     .help = "the first tempo, in quarter notes a minute; later marks scale with it"},
    {"--transpose", "N", "render verify", parse_number, FIELD(transpose),
     .help = "semitones, up or down"},
    {"--swing", "SHARE", "render", parse_number, FIELD(swing),
     .help = "the share of a beat that its first eighth note takes, such as 0.6"},
    {"--gestures", "", "render", NULL, FIELD(gestures),
     .help = "play slurs, slides, ornaments and the instruments that the score names"},
    {"--chords", "", "render", NULL, FIELD(chords),
     .help = "play the chord names, as one more part"},
    {"--room", "MS", "render", parse_number, FIELD(room),
     .help = "a room that dies away in this time, in place of the three echoes"},
    {"--dry", "", "render", NULL, FIELD(dry), .help = "no reverb"},
    {"--stereo", "", "render", NULL, FIELD(stereo),
     .help = "spread the parts from left to right, in a stereo room"},
    {"--rate", "HZ", "render", parse_whole, FIELD(rate),
     .help = "the sample rate, 8000 to 192000 (48000)", 8000, 192000},
    {"--bits", "N", "render", parse_bits, FIELD(bits), .help = "16, 24, or 32 for floats (16)"},
    {"--normalize", "", "render", NULL, FIELD(normalize),
     .help = "make the peak nearly full scale; without it, only a louder one is lowered"},
    {"--stems", "", "render", NULL, FIELD(stems),
     .help = "also write each part, dry, as OUT-1.wav, OUT-2.wav and so on"},
    {"--into", "FOLDER", "render", parse_text, FIELD(into),
     .help = "render each score as FOLDER/NAME.wav"},
    {"--jobs", "N", "render", parse_whole, FIELD(jobs),
     .help = "how many of them to render at once (one for each core)", 1, MAX_THREADS},
    {"--hit", "", "analyze", NULL, FIELD(hit),
     .help = "the sounds have no pitch, as a drum's; they play as recorded at key 40"},
    {"--strict", "", "check", NULL, FIELD(strict), .help = "a warning fails too"},
    {"--explain", "", "check", NULL, FIELD(explain),
     .help = "say how the score was read, and what was skipped"},
    {"--cents", "C", "verify", parse_number, FIELD(cents),
     .help = "how far out of tune a note may be (25)", 1, 100},
    {"--ms", "MS", "verify", parse_number, FIELD(ms),
     .help = "how early or late a note may be (40)", 1, 1000},
    {"--dialect", "NAME", "render check convert verify", parse_dialect, FIELD(dialect),
     .help = "the score's format, such as jianpu, fanqie, steps or table (auto)"},
    {"--movement", "N", "render check convert verify", parse_number, FIELD(movement),
     .help = "one movement alone (0, for all)", 0, JP_MAX_NOTES},
    {"--tempo", "BPM", "transcribe", parse_number, FIELD(tempo),
     .help = "the tempo, if you know it"},
    {"--tonic", "NAME", "transcribe", parse_tonic, FIELD(tonic), .help = "the key, such as Bb"},
    {"--metre", "N/D", "transcribe", parse_metre, FIELD(metre), .help = "the metre, such as 3/4"},
    {"--within", "DB", "diff", parse_number, FIELD(within),
     .help = "how far under the loudest part of A the difference must stay (60)", 0, 400},
    {"--timeout", "SECONDS", "test", parse_number, FIELD(timeout),
     .help = "how long a patch may take to send done (30)", 0.001, 1e6},
};
/* clang-format on */

void print_options(const char *subcommand)
{
    enum { HELP_COLUMN = 21 };
    for (const option_row *row = ROWS; row < ROWS + JP_COUNT(ROWS); row++)
        if (strstr(row->subcommands, subcommand)) {
            int width = printf("  %s %s", row->name, row->value_name);
            printf("%*s%s\n", HELP_COLUMN - width, "", row->help);
        }
}

static const option_row *find_row(const char *subcommand, const char *word)
{
    size_t size = strcspn(word, "=");
    for (const option_row *row = ROWS; row < ROWS + JP_COUNT(ROWS); row++)
        if (strlen(row->name) == size && strncmp(row->name, word, size) == 0 &&
            strstr(row->subcommands, subcommand))
            return row;
    misuse("%s has no option %.*s", subcommand, (int)size, word);
    return NULL;
}

/* A name may start with dashes if the file exists, or if it has an ending. */
static bool is_file_name(const char *word)
{
    return system_file_kind(word) == FILE_IS_ORDINARY ||
           (strncmp(word, "--", 2) != 0 && strcmp(word, "-h") != 0) ||
           (strchr(word, '.') && !strchr(word, '='));
}

/* Steps `index` over the option's value, where that is the next word. */
static bool parse_option(const char *subcommand, char **words, int count, int *index,
                         command_options *options)
{
    const char *value = strchr(words[*index], '=');
    const option_row *row = find_row(subcommand, words[*index]);
    if (!row)
        return false;
    void *field = (char *)options + row->offset;
    if (!row->parse) {
        *(bool *)field = true;
        return !value || misuse("%s takes no value", row->name);
    }
    if (value)
        return row->parse(row, value + 1, field);
    return row->parse(row, *index + 1 < count ? words[++*index] : "", field);
}

bool parse_options(const char *subcommand, char **words, int count, command_options *options)
{
    *options = (command_options){.files = words};
    bool are_options_over = false;
    for (int i = 0; i < count && !options->wants_help; i++) {
        if (are_options_over || is_file_name(words[i]))
            words[options->file_count++] = words[i];
        else if (strcmp(words[i], "--") == 0)
            are_options_over = true;
        else if (strcmp(words[i], "-h") == 0 || strcmp(words[i], "--help") == 0)
            options->wants_help = true;
        else if (!parse_option(subcommand, words, count, &i, options))
            return false;
    }
    return true;
}
