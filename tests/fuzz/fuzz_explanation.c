/* Loads in whichever dialect is chosen, and checks the record of what was skipped. */
#include <string.h>

#include "score/load.h"
#include "support/fuzz.h"

static void check_skipped(const jp_skipped_text *skipped)
{
    REQUIRE(skipped->line >= 1 && skipped->column >= 1 && skipped->reason && *skipped->text);
    require_utf8(skipped->text, strlen(skipped->text));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static jp_diagnostics diagnostics;
    jp_explanation explanation = {0};
    jp_score score = {0};
    diagnostics.explanation = &explanation;
    if (jp_score_load((const char *)data, size, (jp_load_options){0}, &score, &diagnostics))
        REQUIRE(explanation.encoding && explanation.dialect_reason);
    for (size_t i = 0; i < explanation.skipped_count; i++)
        check_skipped(&explanation.skipped[i]);
    diagnostics.explanation = NULL;
    jp_score_free(&score);
    jp_explanation_free(&explanation);
    return 0;
}
