/* Changed bytes seldom leave XML valid. So an input that is not MusicXML itself is taken as a plan
   for a valid file, in which each byte chooses a piece. */
#include <string.h>

#include "base/number.h"
#include "score/readers/readers.h"
#include "support/fuzz.h"

#define DIRECTION(printed) "<direction><direction-type>" printed "</direction-type></direction>"
#define NOTATION(mark) "<notations>" mark "</notations>"

/* A "?" stands for a number, and a "$" for a note's letter. The next byte chooses each. */
static const char *const IN_NOTE[] = {
    "<chord/>",
    "<grace/>",
    "<cue/>",
    "<voice>?</voice>",
    "<staff>?</staff>",
    "<tie type='start'/>",
    "<tie type='stop'/>",
    "<type>eighth</type><dot/><time-modification><actual-notes>?</actual-notes>"
    "<normal-notes>?</normal-notes></time-modification>",
    "<lyric number='?'><syllabic>begin</syllabic><text>$</text><elision/><text>?</text></lyric>",
    NOTATION("<slur type='start' number='?'/>"),
    NOTATION("<slur type='stop' number='?'/>"),
    NOTATION("<articulations><staccato/><accent/></articulations>"),
    NOTATION("<fermata/>"),
    NOTATION("<ornaments><trill-mark/></ornaments><arpeggiate/>"),
    NOTATION("<glissando type='start'/><ornaments><tremolo/></ornaments>"),
};

static const char *const NOTES[] = {
    "<pitch><step>$</step><octave>4</octave></pitch><duration>1</duration>",
    "<pitch><step>$</step><alter>-?</alter><octave>?</octave></pitch><duration>?</duration>",
    "<rest/><duration>?</duration>",
    "<unpitched/><duration>?</duration>",
};

static const char *const IN_BAR[] = {
    "</measure><measure>",
    "</measure></part><part id='?'><measure>",
    "<backup><duration>?</duration></backup>",
    "<forward><duration>?</duration></forward>",
    "<attributes><divisions>?</divisions></attributes>",
    "<attributes><key><fifths>-?</fifths><mode>minor</mode></key></attributes>",
    "<attributes><time><beats>?</beats><beat-type>?</beat-type></time></attributes>",
    "<attributes><transpose><chromatic>?</chromatic></transpose></attributes>",
    "<attributes><clef number='?'><sign>TAB</sign></clef></attributes>",
    "<barline location='left'><repeat direction='forward'/></barline>",
    "<barline><repeat direction='backward' times='?'/></barline>",
    "<barline location='left'><ending type='start' number='?'/></barline>",
    "<barline><ending type='stop'/></barline>",
    "<sound tempo='?0' dynamics='?'/>",
    "<sound segno='a'/>",
    "<sound dalsegno='a'/>",
    "<sound dacapo='yes'/>",
    "<sound fine='yes'/>",
    "<harmony><root><root-step>$</root-step></root><kind>minor</kind><offset>?</offset></harmony>",
    DIRECTION("<coda/>"),
    DIRECTION("<words>rit. e dim.</words><rehearsal>$</rehearsal>"),
    DIRECTION("<dynamics><fp/></dynamics>"),
    DIRECTION("<wedge type='crescendo'/>"),
    DIRECTION("<wedge type='stop'/>"),
};

typedef struct {
    const uint8_t *next, *end;
    jp_buffer xml;
} score_plan;

static size_t choose(score_plan *plan, size_t count)
{
    return plan->next < plan->end ? *plan->next++ % count : 0;
}

static void put(score_plan *plan, const char *piece)
{
    static const char *const NUMBERS[] = {"1", "2", "3", "4", "5", "6", "8", "0", "0.5", "37"};
    while (*piece) {
        size_t size = strcspn(piece, "?$");
        jp_buffer_append(&plan->xml, piece, size);
        piece += size;
        if (*piece == '?')
            jp_buffer_printf(&plan->xml, "%s", NUMBERS[choose(plan, JP_COUNT(NUMBERS))]);
        else if (*piece == '$')
            jp_buffer_append(&plan->xml, &"ABCDEFG"[choose(plan, 7)], 1);
        piece += *piece != '\0';
    }
}

static void put_note(score_plan *plan)
{
    put(plan, "<note>");
    put(plan, NOTES[choose(plan, JP_COUNT(NOTES))]);
    for (size_t count = choose(plan, 4); count > 0; count--)
        put(plan, IN_NOTE[choose(plan, JP_COUNT(IN_NOTE))]);
    put(plan, "</note>");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0 || jp_looks_like_musicxml((const char *)data, size)) {
        fuzz_dialect(JP_DIALECT_MUSICXML, data, size);
        return 0;
    }
    enum { MAX_PLAN_BYTES = 160 }; /* A longer plan is slower, and reaches no more code. */
    score_plan plan = {.next = data, .end = data + jp_min_size(size, MAX_PLAN_BYTES)};
    put(&plan, "<score-partwise><part><measure>");
    while (plan.next < plan.end) {
        size_t piece = choose(&plan, 2 * JP_COUNT(IN_BAR));
        if (piece < JP_COUNT(IN_BAR))
            put(&plan, IN_BAR[piece]);
        else
            put_note(&plan);
    }
    put(&plan, "</measure></part></score-partwise>");
    fuzz_dialect(JP_DIALECT_MUSICXML, (const uint8_t *)plan.xml.bytes, plan.xml.size);
    jp_buffer_free(&plan.xml);
    return 0;
}
