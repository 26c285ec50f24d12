"""A score gives the same notes however it was saved; what is no score is named as such."""
import collections
import io

import mido
import pytest

from places import ROOT
from score_files import assert_outcome, read_all, read_one

FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)} | {0x20: 0x3000}
MUSIC = {
    "jianpu": ("1=D 2/4\nq5, q6, 1 | #4' - |", "57@0+0.5 59@0.5+0.5 62@1+1 80@2+2"),
    "fanqie": ("D: D\nP: 2/4\nQ: 5,/ 6,/ 1 | 4#' - |", "57@0+0.5 59@0.5+0.5 62@1+1 80@2+2"),
    "steps": ("1=D\n(5 6)1 [#4]", "57@0+0.5 59@0.5+0.5 62@1+0.5 80@1.5+0.5"),
    "table": ("1=D\ndegree,beats\n5,0.5\n1,1", "69@0+0.5 62@0.5+1"),
}
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
TITLES = [*((name, "茉莉花 𝄞") for name in [*UNICODE, "gb18030"]), ("gbk", "东方红"), ("gbk", "東方紅"),
          ("big5", "茉莉花"), ("cp950", "望春風"), ("latin-1", "Frère Noël"), ("cp1252", "It’s — là")]


@pytest.mark.parametrize("dialect", MUSIC)
def test_encodings_line_ends_and_widths(dialect):
    music, notes = MUSIC[dialect]
    files = []
    for encoding, title in TITLES:
        wide = music.translate(FULL_WIDTH).replace("＇", "’")
        if encoding in ("big5", "cp950"):  # which has no full-width square brackets
            wide = wide.replace("［", "[").replace("］", "]")
        for body in [music] if encoding in ("latin-1", "cp1252") else [music, wide]:
            files += [f"{title}\n\n{body}\n".replace("\n", end).encode(encoding)
                      for end in ("\n", "\r\n", "\r")]
    for file, reading in zip(files, read_all(files)):
        assert (reading.dialect, reading.notes(), reading.warnings) == (dialect, notes, []), file


@pytest.mark.parametrize("encoding, lines", [
    ("gbk", ["两只老虎跑得快", "长亭外古道边", "我爱你", "月亮代表我的心", "Frère", "兩隻老虎跑得快"]),
    ("big5", ["兩隻老虎跑得快", "長亭外古道邊", "我愛你", "月亮代表我的心", "茉莉花", "小星星"]),
    ("big5hkscs", ["我哋嘅歌", "佢喺邊度唱歌"]),
    ("shift-jis", ["さくらさくら", "荒城の月", "ソーラン節", "故郷"]),
    ("euc-jp", ["さくらさくら", "春の小川はさら", "ふるさと"]),
    ("cp949", ["아리랑 아라리요", "나의 살던 고향은", "똠방각하 노래"]),
    ("latin-1", ["Frère", "Grüße", "où êtes été", "déjà", "São João"])])
def test_lyrics_come_out_right_though_several_code_pages_would_read(encoding, lines):
    files = [f"Q: 1 2 3 4 5 6 7 1\nC: {line}".encode(encoding) for line in lines]
    for line, reading in zip(lines, read_all(files, write="mid")):
        song = mido.MidiFile(file=io.BytesIO(reading.written), charset="utf-8")
        sung = [message.text for message in song if message.type == "lyrics"]
        assert "".join(sung).replace(" ", "") == line.replace(" ", "")


def test_song_texts_are_decoded_or_warned_of():
    """Only a short title may be mistaken, and few in silence. `pytest -s` prints the counts."""
    silent = []
    for line in (ROOT / "tests/scores/song-texts.txt").read_text("utf-8").splitlines()[3:]:
        encodings, texts = line.split(": ", 1)
        for encoding in encodings.split():
            titles, counts = texts.split("|"), collections.Counter()
            files = [f"title={title}\n1 2 3\n".encode(encoding) for title in titles]
            for title, reading in zip(titles, read_all(files, write="mid")):
                is_right = title.encode() in reading.written
                is_warned = any("encoding" in warning[2] for warning in reading.warnings)
                assert len(title.replace(" ", "")) <= 7 or (is_right and not is_warned), title
                counts["right" if is_right else "wrong", "warned" if is_warned else "silent"] += 1
                silent += [] if is_right or is_warned else [title]
            print(encoding, dict(counts))
    assert len(silent) <= 2, silent


def test_a_mistake_is_not_hidden_by_reading_the_file_in_another_encoding():
    text = "1 2 3 4\n" + "5 6 z7 1".translate(FULL_WIDTH)
    for reading in read_all([text.encode(name) for name in ("gbk", "big5", "utf-16")]):
        assert_outcome(reading, (None, 2, 5, "ｚ７"))


@pytest.mark.parametrize("title, encoding", [("Катюша", "cp1251"), ("사랑", "cp949")])
def test_an_encoding_that_is_unknown_or_in_doubt_gives_a_warning(title, encoding):
    assert_outcome(read_one(f"{title}\n1".encode(encoding)), ("60@0+1", 0, 0, "as UTF-8"))


def test_what_is_no_score():
    cases = [(b"", 0, 0, "empty"), (b"\xef\xbb\xbf \r\n", 0, 0, "empty"),
             (b"Title", 0, 0, "no notes"),
             (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", 0, 0, "not a text file"),
             (b"key,beats\n40,1\n42,1\0\n44,1", 0, 0, "line 3 holds a control"),
             (bytes(64), 0, 0, "not a text file"), (b"MThd\0\0\0\6", 0, 0, "cut short"),
             (b"PK\3\4 1 2", 0, 0, "save it as CSV"), (b"{\\rtf1 1 2}", 0, 0, "rich text"),
             (b"\xef\xbb\xbf1 2\n3 \xff 4", 2, 3, "UTF-8")]
    for case, reading in zip(cases, read_all([case[0] for case in cases])):
        assert_outcome(reading, (None, *case[1:]))


@pytest.mark.parametrize("start, note, count, words", [
    ("", "1 ", (8 << 20) + 1, "16 MB"), ("[1]", "1", 1000000, "1,000,000"),
    ("key,beats\n", "1,1\n", 1000001, "1,000,000"), ("Q: ", "1", 1000001, "1,000,000")])
def test_limits_are_refused_within_a_gigabyte(start, note, count, words):
    assert words in read_one(start + note * count, wrapper=["prlimit", f"--as={1 << 30}"]).error[2]
