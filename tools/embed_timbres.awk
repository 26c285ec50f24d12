# Turns timbre files, as jp.analyze writes them, into the table of timbre/measured_timbres.h.
# usage: LC_ALL=C awk -f embed_timbres.awk NAME.timbre... > OUT.c

# Adds values to the pitch's array, and returns what points at them.
function add(values,    start) {
    if (values == "")
        return "NULL"
    print values
    start = value_count
    value_count += gsub(/,/, ",", values)
    return "values" pitch_id " + " start
}

# Does the same for `count` envelopes from `first` on, as one row for each point.
function add_rows(first, count,    p, k, row, start) {
    start = "values" pitch_id " + " value_count
    for (p = 0; p < points; p++) {
        row = ""
        for (k = first; k < first + count; k++)
            row = row (db[p, k] > 0 ? exp((db[p, k] - 100) * log(10) / 20) : 0) ","
        add(row)
    }
    return count ? start : "NULL"
}

# The levels come last, so that all that a first note reads lies on few of the library's pages.
function close_pitch(    fields, levels) {
    if (!partials && !bands)
        return
    pitch_id++
    value_count = 0
    print "static const float values" pitch_id "[] = {"
    fields = ".ratios = " add(ratios) ", .phases = " add(phases) ", .decays = " add(decays) \
        ", .times = " add(times) ", .intonation = {" cents_count ", " step ", " add(cents) "}" \
        ", .noise = {" bands ", " add(lows) ", " add(highs) ", " add(band_decays) ", " \
        add_rows(partials, bands) "}"
    levels = partials ? add_rows(0, partials) : "values" pitch_id
    print "};"
    pitches = pitches "{.key = " key ", .level = " level ", .damping = " damping \
        ", .loudness = " loudness ", .vibrato = {" vibrato "}, .partial_count = " partials \
        ", .harmonic_count = " harmonics ", .point_count = " points ", .loop_point = " loop \
        ", " fields ", .levels = " levels "},\n"
    pitch_count++
}

function read_envelope(k,    p) {
    for (p = 0; p < points; p++)
        db[p, k] = $(p + 6) + 0
}

BEGIN { print "#include \"timbre/drum_kit.h\"\n#include \"timbre/measured_timbres.h\"" }

{ sub(/\r$/, "") }

$1 == "jianpu-timbre" { version = $2 }

$1 == "pitch" || $1 == "end" {
    close_pitch()
    key = $2
    partials = harmonics = bands = loop = loudness = vibrato = cents_count = step = 0
    ratios = phases = decays = times = cents = lows = highs = band_decays = ""
}
$1 == "level" { level = $2 }
$1 == "loudness" { loudness = "(float)" $2 }
$1 == "damping" { damping = $2 }
$1 == "vibrato" { vibrato = $2 ", " $3 ", " $4 }
$1 == "loop" { loop = point_at[$2] }

$1 == "times" {
    for (points = 0; points + 1 < NF; points++) {
        times = times $(points + 2) ","
        point_at[$(points + 2)] = points
    }
}

$1 == "cents" {
    step = $2
    for (cents_count = 0; cents_count + 3 < NF; cents_count++)
        cents = cents $(cents_count + 4) ","
}

$1 == "harmonic" { harmonics++ }

$1 == "harmonic" || $1 == "partial" {
    ratios = ratios $2 ","; phases = phases $3 ","; decays = decays $4 ","
    read_envelope(partials++)
}

$1 == "noise" {
    lows = lows $2 ","; highs = highs $3 ","; band_decays = band_decays $4 ","
    read_envelope(partials + bands++)
}

$1 == "end" {
    name = FILENAME
    sub(/.*\//, "", name); sub(/\.timbre$/, "", name)
    print "static const jp_timbre_pitch pitches" pitch_id "[] = {\n" pitches "};"
    table = table "{\"" name "\", {pitches" pitch_id ", " pitch_count ", " version "}},\n"
    pitches = ""; pitch_count = 0
}

END {
    print "const jp_measured_timbre jp_measured_timbres[] = {\n" table \
        "{JP_DRUM_KIT, {0}},\n{NULL, {0}}};"
}
