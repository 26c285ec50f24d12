"""Reading MIDI files: bytes, time, notes, text, sound and limits."""
import io
import random
import struct

import mido
import pytest

from midi_files import chunk, message, meta, metre, midi, note, tempo, track, tune
from playing import perform
from score_files import assert_outcome, read_all, read_one

ONE_NOTE = midi(note(0, 1, 60))
PIECES = midi(tempo(0, 60) + note(0, 1, 60), note(0, 2, 62), kind=2)
GS_DRUMS_ON_1 = message(0, *bytes.fromhex("f00a4110421240111502 18f7"))
XG_ON = message(0, *bytes.fromhex("f00843104c00007e00f7"))


def riff(data):
    body = b"RMIDJUNK\1\0\0\0x\0data" + struct.pack("<I", len(data)) + data + b"DLS \0\0\0\0"
    return b"RIFF" + struct.pack("<I", len(body)) + body


def error(words):
    return None, 0, 0, words


CASES = {
    "running status over a meta event": (midi(bytes.fromhex("00903c40 8360ff0100 003c00")),
                                         "60@0+1"),
    "an off ends the oldest": (midi(note(0, 2, 60) + note(1, 3, 60)), "60@0+2 60@1+3"),
    "a note with no off": (midi(message(0, 0x90, 60, 9) + meta(3, 1, b"")), "60@0+3"),
    "an off with no note": (midi(message(0, 0x80, 62, 0) + note(1, 1, 60)), "60@1+1"),
    "no length": (midi(note(0, 0, 60)), "60@0+0.002"),
    "clock and song position": (midi(message(0, 0xf8) + message(0, 0xf2, 1, 2) + note(0, 1, 60)),
                                "60@0+1"),
    "an unknown chunk": (ONE_NOTE[:14] + chunk(b"XFIH", b"MTrk") + ONE_NOTE[14:], "60@0+1"),
    "a long header": (chunk(b"MThd", ONE_NOTE[8:14] + b"..") + ONE_NOTE[14:], "60@0+1"),
    "padding at the end": (ONE_NOTE + b"\x1a" * 99, "60@0+1"),
    "a whole track with a wrong length": (ONE_NOTE[:18] + b"\0\0\1\0" + ONE_NOTE[22:], "60@0+1"),
    "RIFF": (riff(ONE_NOTE), "60@0+1"),
    "type 2": (PIECES, "60@0+1 62@1+2"),
    "24 frames of 20 ticks": (midi(tempo(0, 30) + note(1, 1, 60), division=0xe814), "60@2+2"),
    "29.97 frames of 16 ticks": (midi(note(0, 10, 60), division=0xe310), "60@0+20.02"),
    "too low": (midi(tune([20, 21])), ("21@1+1", 0, 0, "below A0")),
    "no tempo": (midi(meta(0, 0x51, bytes(3)) + note(0, 1, 60)), ("60@0+1", 0, 0, "tempo of 0")),
    "no metre": (midi(metre(0, 0, 4) + note(0, 1, 60)), ("60@0+1", 0, 0, "no metre")),
    "no notes": (midi(tempo(0, 90)), error("no notes")),
    "no division": (midi(note(0, 1, 60), division=0), error("division of 0")),
    "type 3": (midi(note(0, 1, 60), kind=3), error("type 3")),
    "no status": (midi(b"\0\x3c\x40"), error("byte 23, in track 1")),
    "a long delta": (midi(b"\xff" * 5), error("four bytes")),
    "a large value": (midi(b"\0\x90\x3c\x90"), error("above 127")),
    "a long text": (midi(b"\0\xff\1\xff\xff\xff\x7f"), error("past the end")),
    "65 parts": (midi(*[note(0, 1, 60)] * 65), error("64 parts")),
    "too long": (midi(b"\xff\xff\xff\x7f\x90\x3c\x40", division=1), error("100,000,000 beats")),
}


@pytest.fixture(scope="module")
def readings():
    return dict(zip(CASES, read_all([data for data, _ in CASES.values()])))


@pytest.mark.parametrize("name", CASES)
def test_case(readings, name):
    assert_outcome(readings[name], CASES[name][1])


def test_a_file_cut_at_any_byte_is_refused():
    whole = midi(tempo(0, 90), meta(0, 5, b"la") + tune([60, 62]))
    for reading in read_all([whole[:size] for size in range(4, len(whole))]):
        assert "cut short" in reading.error[2]


def test_oversized_files_are_refused():
    files = [midi(b"\0\x90\x3c\x40" + b"\1\x3c\x40" * 1_000_000), midi(b"\0\xff\5\0" * 1_000_001),
             ONE_NOTE + bytes(16 << 20)]
    for reading, limit in zip(read_all(files), ["1,000,000 notes", "1,000,000 texts", "16 MB"]):
        assert limit in reading.error[2]


def test_a_part_is_a_channel_of_a_track():
    reading = read_one(midi(tempo(0, 90), note(0, 1, 64, 5, 127) + note(1, 1, 60, 2, 1),
                            note(2, 1, 67, 2, 64)))
    assert reading.dialect == "midi"
    assert [(part, key, round(volume * 127)) for part, _, _, key, volume in reading.events] == [
        (2, 44, 127), (1, 40, 1), (3, 47, 64)]


def play(data, ms, before="gestures 0"):
    return perform(None, {0: f"{before}, read a.mid, play"}, ms, files={"a.mid": data})


def test_a_tempo_in_any_track_holds_for_all():
    played = play(midi(tune([60, 62, 64, 65]), tempo(1, 60) + tempo(2, 240)), 3000)
    assert played.onsets == pytest.approx([0, 500, 1500, 1750], abs=0.01)


def test_a_tempo_that_is_too_fast_for_jianpu_is_written_as_its_fastest():
    written = read_one(midi(tune([60, 62, 64, 65]), tempo(0, 40000)), write="jly").written
    assert b"4=10000" in written and read_one(written).notes() == "60@0+1 62@1+1 64@2+1 65@3+1"


def test_the_pieces_of_type_2_are_movements_with_their_own_tempos():
    assert play(PIECES, 3000).durations == pytest.approx([1000, 1000])
    assert play(PIECES, 3000, "movement 2").keys == [42]


PEDALLED = midi(tune([60, 64, 60, 67, 69], gate=0.5),
                message(0.25, 0xb0, 64, 64) + message(3.75, 0xb0, 64, 63))


def test_the_pedal_holds_the_sound_until_it_lifts_or_the_key_returns():
    played = play(PEDALLED, 3000)
    assert played.durations == pytest.approx([1000, 1375, 875, 375, 250], abs=0.01)
    assert played.offs == pytest.approx([1000, 1875, 1875, 1875, 2250], abs=0.01)
    assert {event[2] for event in read_one(PEDALLED).events} == {0.5}


def test_programs_choose_instruments_when_gestures_are_on():
    data = midi(message(1, 0xc0, 73) + message(2, 0xc0, 40), tune([60, 62, 64]))
    assert play(data, 2000, "gestures 1").words == [[], ["instrument", "flute"],
                                                    ["instrument", "violin"]]
    assert play(data, 2000).words == [[], [], []]


@pytest.mark.parametrize("events, is_drum", [
    (note(0, 1, 38, 9), True), (message(0, 0xb9, 0, 0) + note(0, 1, 38, 9), True),
    (GS_DRUMS_ON_1 + note(0, 1, 38), True), (message(0, 0xb0, 0, 127) + note(0, 1, 38), False),
    (XG_ON + message(0, 0xb0, 0, 127) + note(0, 1, 38), True)])
@pytest.mark.parametrize("gestures", [0, 1])
def test_drums_keep_their_key_and_channel_and_gestures_name_them(events, is_drum, gestures):
    played = play(midi(events), 1000, f"transpose 2, gestures {gestures}")
    assert played.words[0] == (["instrument", "drums"] if is_drum and gestures else [])
    assert (played.midi[0].pitch, played.midi[0].channel) == ((38, 10) if is_drum else (40, 1))


def test_writing_keeps_the_pedal_programs_and_drums():
    data = PEDALLED[:11] + b"\3" + PEDALLED[12:] + track(note(0, 1, 38, 9)) + track(
        message(0, 0xc3, 73) + note(0, 1, 72, 3))
    before, after = (play(each, 3000, "gestures 1")
                     for each in (data, read_one(data, write="mid").written))
    assert (after.notes, after.words) == (before.notes, before.words)


def words_of(texts, kind=5, encoding="utf-8"):
    return [event for beat, text in enumerate(texts)
            for event in meta(beat, kind, text.encode(encoding))]


SONGS = [("gbk", "长亭外古道边芳草碧连天"), ("big5", "長亭外古道邊芳草碧連天"),
         ("cp932", "さくらさくらやよいの空は"), ("euc-kr", "동해물과백두산이마르고닳도록"),
         ("latin-1", ["Frè", "re", "Jac", "ques"]), ("utf-8", "Ой茉莉花")]


@pytest.mark.parametrize("encoding, text", SONGS)
def test_lyrics_in_any_encoding(encoding, text):
    played = play(midi(words_of(text, encoding=encoding), tune([60] * len(text))), 9000)
    assert played.reports("lyric") == [[500 * beat, each] for beat, each in enumerate(text)]


def test_karaoke_words_go_to_the_part_that_has_their_rhythm():
    words = words_of(["\\Twin", "kle", " lit", "tle ", "-", "/star"], kind=1)
    data = midi(meta(0, 1, b"made by hand"), meta(0, 1, b"@TStar") + words,
                tune([36] * 6), tune([60] * 12, step=0.5, channel=1), tune([72] * 6, channel=2))
    text = read_one(data, write="jly").written.decode()
    assert text.startswith("title=Star\n")
    assert text.split("NextPart")[2].endswith("L:\nTwin- kle lit- tle _ star\n")


def test_undecodable_lyrics_do_not_fail_the_load():
    data = midi(words_of("茉莉花" * 4) + meta(12, 5, b"\xff"), tune([60] * 13))
    reading = read_one(data)
    assert len(reading.events) == 13 and "cannot be decoded" in reading.warnings[0][2]


def random_score(rng):
    count = rng.choice([2, 3, 4, 5])
    beats = ["{}", "q{} q{}", "3[ q{} q{} q{} ]", "q{}. s{}", "0", "135", "5[ s1 s2 s3 s4 s5 ]"]

    def music(beat_count):
        return " ".join(rng.choice(beats).format(*rng.choices(["1", "#4", "5,", "b7", "3'"], k=3))
                        for _ in range(beat_count))

    def key():
        return rng.choice(["1=C", "1=Eb", "1=F#", "1=Gb", "1=A", "6=D", "6=B"])

    pickup = rng.random() < 0.5
    words = " ".join(rng.choices(["la", "Twin- kle", "花", "빛- 날", "é"], k=3))
    heading, change = f"{key()} {count}/4{',4' * pickup}", key()
    first = (f"{heading} 4={rng.randint(30, 240)}\n{'5 | ' * pickup}"
             f"{'1 ' * count}| {'2 ' * count}| {'3 ' * count}| "
             f"{change} 4={rng.randint(30, 240)} {music(count)} | "
             f"{music(count - pickup)}\nL: {words}\n")
    return (f"title=Song\n{first}NextPart\n{heading}\n{'0 | ' * pickup}"
            + " | ".join(music(count) for _ in range(4)))


def test_a_score_survives_being_written_as_midi_and_read_back():
    """Its jianpu text shows the notes, tempos, keys, metre, pickup, lyrics and title."""
    rng = random.Random(1)
    scores = [random_score(rng) for _ in range(100)]
    files = [reading.written for reading in read_all(scores, write="mid")]
    for score, source, copy in zip(scores, read_all(scores, write="jly"),
                                   read_all(files, write="jly")):
        assert source.error is None and copy.warnings == [], score
        assert [event[:4] for event in copy.events] == [event[:4] for event in source.events], score
        assert (copy.beats, copy.ms) == (source.beats, source.ms), score
        assert copy.written.decode() == source.written.decode(), score


def test_overlapping_notes_of_one_pitch_come_back_in_their_part():
    written = read_one("start,beats,key\n0,4,40\n1,1,40", write="mid").written
    assert len({each.channel for each in mido.MidiFile(file=io.BytesIO(written))
                if each.type == "note_on"}) == 2
    assert [event[:3] for event in read_one(written).events] == [(1, 0, 4), (1, 1, 1)]


def test_a_wrong_count_of_tracks_a_macbinary_header_or_padding_loses_no_note():
    data = midi(note(0, 1, 60), note(1, 1, 62))
    files = [data[:11] + bytes([count]) + data[12:] for count in (0, 1)] + [bytes(128) + data]
    files += [data.replace(b"MTrk", bytes(count) + b"MTrk") for count in (1, 3)]
    assert [reading.notes() for reading in read_all(files)] == ["60@0+1 62@1+1"] * 5
