/* What the command tells its user on standard error. */
#ifndef CLI_CONSOLE_H
#define CLI_CONSOLE_H

#include <stdio.h>

#include "base/problem.h"

/* Prints "jianpu: " and the text, unless an interrupt is the true cause. Returns false. */
bool complain(const char *format, ...) JP_PRINTF(1, 2);

/* The same for bad usage, which also changes the command's status. */
bool misuse(const char *format, ...) JP_PRINTF(1, 2);
bool was_misused(void);

/* Prints "file:line:column: ", the label and the text, as compilers do. */
void print_problem(FILE *stream, const char *file, const char *label, const jp_problem *problem);

/* Progress shows on a terminal only, and the next message replaces it. */
void show_progress(const char *work, int percent);
void clear_progress(void);

#endif
