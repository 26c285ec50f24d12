"""What every object that writes a file does with links, modes and awkward names."""
import os

import numpy as np
import pytest

from harness import Patch

TONE = 0.5 * np.sin(2 * np.pi * 440 * np.arange(24000) / 48000)
# For each ending: the object, the messages that write the file, and how the file starts.
WRITERS = {
    ".mid": ("jp.score", "read tune.txt, write {}", b"MThd"),
    ".wav": ("jp.record~", "open {}, start", b"RIFF"),
    ".timbre": ("jp.analyze", "note tone 48000, write {}", b"jianpu-timbre"),
    ".png": ("jp.analyze", "picture {} tone tone 48000", b"\x89PNG"),
    ".jly": ("jp.transcribe", "melody tone 48000, write {}", b""),
}
each_writer = pytest.mark.parametrize("ending", WRITERS)


def write(folder, ending, name, **options):
    patch = Patch()
    patch.files["tune.txt"] = "1 2 3 4"
    patch.array("tone", TONE)
    box, messages, _ = WRITERS[ending]
    patch.at(0, patch.obj(box), messages.format(name))
    return patch.run(3000, folder=folder, **options)


def is_written(path, ending):
    content = path.read_bytes()
    return len(content) > 10 and content.startswith(WRITERS[ending][2])


@each_writer
def test_a_link_stays_a_link_and_the_file_keeps_its_mode(tmp_path, ending):
    (tmp_path / "store").mkdir()
    real, link = tmp_path / f"store/real{ending}", tmp_path / f"link{ending}"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(f"store/real{ending}")
    write(tmp_path, ending, link.name)
    assert link.is_symlink() and is_written(real, ending) and real.stat().st_mode & 0o777 == 0o640


def test_a_link_to_nothing_yet_is_followed_and_a_ring_of_links_is_refused(tmp_path):
    (tmp_path / "link.mid").symlink_to("new.mid")
    write(tmp_path, ".mid", "link.mid")
    assert is_written(tmp_path / "new.mid", ".mid")
    (tmp_path / "ring.mid").symlink_to("ring.mid")
    assert "symbolic links" in write(tmp_path, ".mid", "ring.mid", errors=1).errors[0]


@each_writer
def test_the_longest_name_works_and_a_longer_one_says_why_not(tmp_path, ending):
    name = ending.rjust(os.pathconf(tmp_path, "PC_NAME_MAX"), "n")
    write(tmp_path, ending, name)
    assert is_written(tmp_path / name, ending)
    assert "too long" in write(tmp_path, ending, "n" + name, errors=None).errors[0]


@each_writer
def test_a_tilde_is_the_home_folder(tmp_path, ending):
    (tmp_path / "home").mkdir()
    write(tmp_path, ending, f"~/a{ending}", env={"HOME": str(tmp_path / "home")})
    assert is_written(tmp_path / f"home/a{ending}", ending)


@each_writer
def test_the_ending_of_another_format_is_refused(tmp_path, ending):
    (tmp_path / "song.flac").write_text("old")
    assert ending in write(tmp_path, ending, "song.flac", errors=None).errors[0]
    assert (tmp_path / "song.flac").read_text() == "old"
