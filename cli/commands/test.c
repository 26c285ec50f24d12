/* `jianpu test`: runs patches that test themselves, and prints the Test Anything Protocol.
   Each pass, fail and fault is a test point. The plan comes last, when their number is known. */
#include <string.h>

#include "commands/commands.h"
#include "pd/batch.h"
#include "pd/user_patch.h"
#include "system/system.h"

/* A patch that is stuck in a loop may print without end. */
enum { DEFAULT_TIMEOUT_SECONDS = 30, MAX_FAILURES = 100, MAX_COMMENTS = 1000 };

typedef struct {
    const char *name;
    long *point_count; /* of all patches */
    long passes, failures, comments;
    bool is_done;
} patch_test;

/* In TAP a # starts a directive, and a new line another test point. */
static void print_escaped(const char *text)
{
    for (; *text; text++) {
        if (*text == '#' || *text == '\\')
            putchar('\\');
        putchar(*text == '\n' ? ' ' : *text);
    }
}

JP_PRINTF(3, 4) static void print_point(patch_test *test, bool is_ok, const char *format, ...)
{
    char text[JP_PATH_SIZE];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    ++*(is_ok ? &test->passes : &test->failures);
    printf("%s %ld - ", is_ok ? "ok" : "not ok", ++*test->point_count);
    print_escaped(test->name);
    fputs(*text ? ": " : "", stdout);
    print_escaped(text);
    putchar('\n');
}

/* The text after the message's selector, or NULL if it has another one. */
static const char *words_after(const char *message, const char *selector)
{
    const char *rest = text_after(message, selector);
    return rest && (!*rest || *rest == ' ') ? rest + (*rest == ' ') : NULL;
}

static void handle_message(patch_test *test, const char *message)
{
    const char *text;
    if ((text = words_after(message, "pass")))
        print_point(test, true, "%s", text);
    else if ((text = words_after(message, "fail")))
        print_point(test, false, "%s", text);
    else if (words_after(message, "done"))
        test->is_done = true;
    else
        print_point(test, false, "jp-test takes pass, fail or done, not %s", message);
}

static bool handle_line(void *listener, pd_line_kind kind, const char *text)
{
    patch_test *test = listener;
    if (kind == PD_ERROR)
        print_point(test, false, "Pd error: %s", text);
    else if (kind == PD_MISSING_OBJECT)
        print_point(test, false, "Pd couldn't create [%s]", text);
    else if (text_after(text, "jp-test: "))
        handle_message(test, text_after(text, "jp-test: "));
    else if (!text_after(text, "finished: ") && test->comments++ < MAX_COMMENTS)
        printf("# %s\n", text);
    return test->failures < MAX_FAILURES;
}

/* Pd quits a moment after `done`, so that what else happens at that time still counts. */
static void build_harness(pd_patch *patch, const char *path)
{
    int receiver = patch_add(patch, "receive jp-test"), trim = patch_add(patch, "list trim");
    int filter = patch_add(patch, "route done"), delay = patch_add(patch, "delay 0");
    patch_connect(patch, receiver, 0, trim, 0);
    patch_connect(patch, trim, 0, patch_add(patch, "print jp-test"), 0);
    patch_connect(patch, trim, 0, filter, 0);
    patch_send_on(patch, (patch_outlet){filter, 0}, delay, "bang");
    patch_connect(patch, delay, 0, patch_add(patch, "cli/patches/finish 1"), 0);
    patch_add_file(patch, path);
    patch_send(patch, patch_add(patch, "send pd"), "dsp 1");
}

static void judge_ending(patch_test *test, const pd_batch *batch, pd_outcome outcome)
{
    if (outcome == PD_NOT_STARTED)
        print_point(test, false, "it could not be run");
    else if (outcome == PD_TIMED_OUT)
        print_point(test, false, "%s within the timeout of %g s",
                    test->is_done ? "Pd did not end" : "no done", batch->timeout);
    else if (outcome == PD_STOPPED)
        print_point(test, false, "it was stopped");
    else if (!test->is_done || batch->status != 0)
        print_point(test, false, "Pd ended with status %d%s", batch->status,
                    test->is_done ? "" : " before done");
    else if (test->passes + test->failures == 0)
        print_point(test, false, "no pass before done");
}

static bool test_patch(patch_test *test, double timeout)
{
    scratch_folder scratch = {0};
    user_patch file;
    pd_patch harness = {0};
    pd_batch batch = {.scratch = &scratch,
                      .rate = DEFAULT_RATE,
                      .timeout = timeout,
                      .handle = handle_line,
                      .listener = test};
    pd_outcome outcome = PD_NOT_STARTED;
    if (scratch_open(&scratch, NULL) && user_patch_read(&file, test->name, &scratch)) {
        build_harness(&harness, file.path);
        outcome = pd_batch_run(&batch, &harness);
    }
    judge_ending(test, &batch, outcome);
    patch_free(&harness);
    scratch_close(&scratch);
    fflush(stdout);
    return test->failures == 0;
}

bool run_test(const command_options *options)
{
    long point_count = 0;
    bool have_all_passed = true;
    for (int i = 0; i < options->file_count && !system_interruption(); i++) {
        patch_test test = {.name = options->files[i], .point_count = &point_count};
        have_all_passed &= test_patch(&test, number_or(options->timeout, DEFAULT_TIMEOUT_SECONDS));
    }
    printf("1..%ld\n", point_count);
    return have_all_passed;
}
