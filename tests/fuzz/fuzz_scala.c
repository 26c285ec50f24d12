/* Bytes that open as a scale or as a keyboard map must give every key a usable frequency. */
#include "base/tuning.h"
#include "support/fuzz.h"

static void check_keys(const jp_scale *scale, const jp_keyboard_map *map)
{
    jp_tuning tuning = JP_DEFAULT_TUNING;
    jp_key_table_fill(&tuning.table, scale, map);
    for (int quarters = 0; quarters <= 4 * 127; quarters += 3) {
        double hz = jp_tuning_midi_hz(&tuning, quarters / 4.0);
        REQUIRE(hz == 0 || (hz > 1e-4 && hz < 1e9));
    }
}

static void check_problem(const jp_problem *problem)
{
    REQUIRE(problem->line > 0 && problem->text[0]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static jp_scale scale;
    static jp_keyboard_map map;
    jp_problem problem = {0};
    if (jp_scale_read((const char *)data, size, &scale, &problem)) {
        check_keys(&scale, NULL);
    } else {
        check_problem(&problem);
        REQUIRE(jp_scale_find("pelog", &scale));
    }
    if (jp_keyboard_map_read((const char *)data, size, &map, &problem))
        check_keys(&scale, &map);
    else
        check_problem(&problem);
    return 0;
}
