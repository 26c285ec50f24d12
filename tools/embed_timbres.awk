# Turns timbre files, as jp.analyze writes them, into the table of timbre/measured_timbres.h.
# usage: LC_ALL=C awk -f embed_timbres.awk NAME.timbre... > OUT.c

function emit(name, values) {
    print "static const float " name pitch_id "[] = {" values "};"
}

function close_pitch(    p, k, row) {
    if (!partials)
        return
    pitch_id++
    emit("ratios", ratios); emit("phases", phases); emit("decays", decays); emit("times", times)
    print "static const float levels" pitch_id "[] = {"
    for (p = 0; p < points; p++) {
        row = ""
        for (k = 0; k < partials; k++)
            row = row (db[p, k] > 0 ? exp((db[p, k] - 100) * log(10) / 20) : 0) ","
        print row
    }
    print "};"
    pitches = pitches sprintf("{.key = %s, .level = %s, .damping = %s, .partial_count = %d, " \
        ".harmonic_count = %d, .point_count = %d, .loop_point = %d, .ratios = ratios%d, " \
        ".phases = phases%d, .decays = decays%d, .times = times%d, .levels = levels%d},\n",
        key, level, damping, partials, harmonics, points, loop,
        pitch_id, pitch_id, pitch_id, pitch_id, pitch_id)
    pitch_count++
}

BEGIN { print "#include \"timbre/measured_timbres.h\"" }

{ sub(/\r$/, "") }

$1 == "pitch" || $1 == "end" {
    close_pitch()
    key = $2; partials = harmonics = loop = 0; ratios = phases = decays = times = ""
}
$1 == "level" { level = $2 }
$1 == "damping" { damping = $2 }
$1 == "loop" { loop = point_at[$2] }

$1 == "times" {
    for (points = 0; points + 1 < NF; points++) {
        times = times $(points + 2) ","
        point_at[$(points + 2)] = points
    }
}

$1 == "harmonic" { harmonics++ }

$1 == "harmonic" || $1 == "partial" {
    ratios = ratios $2 ","; phases = phases $3 ","; decays = decays $4 ","
    for (p = 0; p < points; p++)
        db[p, partials] = $(p + 6) + 0
    partials++
}

$1 == "end" {
    name = FILENAME
    sub(/.*\//, "", name); sub(/\.timbre$/, "", name)
    print "static const jp_timbre_pitch pitches" pitch_id "[] = {\n" pitches "};"
    table = table "{\"" name "\", {pitches" pitch_id ", " pitch_count "}},\n"
    pitches = ""; pitch_count = 0
}

END { print "const jp_measured_timbre jp_measured_timbres[] = {\n" table "{NULL, {NULL, 0}}};" }
