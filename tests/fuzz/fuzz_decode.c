#include <string.h>

#include "base/decode.h"
#include "score/readers/text.h"
#include "support/fuzz.h"

/* The plain text has the lines and columns of the typed one. */
static void check_text(jp_text *text)
{
    require_utf8(text->typed.bytes, text->typed.size);
    REQUIRE(strlen(text->typed.bytes) == text->typed.size && !strchr(text->typed.bytes, '\r'));
    REQUIRE(jp_text_make_plain(text));
    require_utf8(text->plain.bytes, text->plain.size);
    for (jp_line line = {0}; jp_text_next_line(text, &line);)
        REQUIRE(jp_line_typed(&line, line.start, line.end).end == line.typed_end);
    jp_text_free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    jp_problem problem;
    jp_text text = {0};
    if (jp_decode((const char *)data, size, &text.typed, &problem))
        check_text(&text);
    for (jp_encoding encoding = JP_UTF8; encoding <= JP_LATIN1; encoding++) {
        if (jp_decode_as((const char *)data, size, encoding, &text.typed, &problem))
            check_text(&text);
        REQUIRE(!text.typed.bytes);
    }
    return 0;
}
