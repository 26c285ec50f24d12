"""Compressed recordings, on a machine that has only one of libsndfile, sox and ffmpeg, or none."""
import ctypes.util
import os
import shutil
import subprocess

import numpy as np
import pytest
from scipy.io import wavfile

RATE = 44100
DECODERS = ["libsndfile", "sox", "ffmpeg"]
# ffmpeg 5 drops the last samples of an Ogg file that fits in one page, so this is longer.
SINE = 0.5 * np.sin(2 * np.pi * 440 * np.arange(4 * RATE) / RATE)


def program(name):
    return shutil.which(name) or pytest.skip(f"{name} is absent")


@pytest.fixture
def jianpu_with(jianpu, tmp_path):
    """Runs the command with one decoder. An empty file hides libsndfile, but not from the
    programs, which need it too. `script` stands in for the program."""
    wavfile.write(tmp_path / "sine.wav", RATE, np.outer(SINE, [1, -0.5]).astype("<f4"))
    folder = tmp_path / "machine"
    folder.mkdir()
    (folder / "readlink").symlink_to(shutil.which("readlink"))  # The launcher needs it.

    def run(decoder, *words, script=None, **options):
        if decoder != "libsndfile":
            (folder / "libsndfile.so.1").touch()
        elif not ctypes.util.find_library("sndfile"):
            pytest.skip("libsndfile is absent")
        if decoder in ("sox", "ffmpeg"):
            script = script or f'exec {program(decoder)} "$@"'
            (folder / decoder).write_text(f"#!/bin/sh\nunset LD_LIBRARY_PATH\n{script}\n")
            (folder / decoder).chmod(0o755)
        return jianpu(*words, env={"PATH": str(folder), "LD_LIBRARY_PATH": str(folder)}, **options)
    return run


def encode(folder, name):
    words = ([program("sox"), "-D", "sine.wav"] if name.endswith((".flac", ".ogg"))
             else [program("ffmpeg"), "-v", "error", "-i", "sine.wav"])
    subprocess.run([*words, f"./{name}"], cwd=folder, check=True)


@pytest.mark.parametrize("ending, within", [("flac", 120), ("ogg", 20)])
@pytest.mark.parametrize("decoder", DECODERS)
def test_each_decoder_gives_the_samples(jianpu_with, tmp_path, decoder, ending, within):
    name = f"-声 a:b&'$c;.{ending}"
    encode(tmp_path, name)
    assert jianpu_with(decoder, "diff", "sine.wav", name, "--within", within) == ""


@pytest.mark.parametrize("decoder", DECODERS)
def test_each_decoder_reads_mp3_from_a_pipe(jianpu_with, tmp_path, decoder):
    """Not every decoder takes off the encoder's delay, so the samples cannot be subtracted."""
    if decoder == "sox" and b" mp3 " not in subprocess.check_output([program("sox"), "-h"]):
        pytest.skip("this sox has no MP3")
    encode(tmp_path, "a.mp3")
    (tmp_path / "a.jly").write_text("4=60 6")
    with open(tmp_path / "a.mp3") as stream:
        said = jianpu_with(decoder, "verify", "a.jly", "-", "--ms", 200, stdin=stream)
    assert said == "-: 1 of 1 notes are right\n"


def test_with_no_decoder_it_says_what_to_install(jianpu_with, tmp_path):
    encode(tmp_path, "a.flac")
    assert jianpu_with(None, "diff", "sine.wav", "sine.wav") == ""
    said = jianpu_with(None, "diff", "sine.wav", "a.flac", status=1)
    assert said.startswith("jianpu: a.flac: ") and "install libsndfile or sox or ffmpeg" in said


@pytest.mark.parametrize("decoder", DECODERS)
def test_no_decoder_takes_text_for_sound(jianpu_with, decoder):
    said = jianpu_with(decoder, "diff", "sine.wav", "tune.jly", status=1)
    assert said.startswith("jianpu: tune.jly: unknown or damaged") and decoder not in said


@pytest.mark.parametrize("decoder", DECODERS)
def test_a_stated_length_is_refused_without_decoding(jianpu_with, tmp_path, decoder):
    """The header says two hours, and only seconds follow."""
    encode(tmp_path, "a.flac")
    with open(tmp_path / "a.flac", "r+b") as file:
        file.seek(22)  # the low 32 bits of STREAMINFO's count of samples
        file.write((7200 * RATE).to_bytes(4, "big"))
    said = jianpu_with(decoder, "transcribe", "a.flac", "out.jly", status=1)
    assert said == ("jianpu: a.flac: too long at 120.0 minutes or more; "
                    "the limit at 44100 Hz is 66.1\n")


def test_a_flac_file_that_was_cut_short_gives_a_warning(jianpu_with, tmp_path):
    encode(tmp_path, "a.flac")
    os.truncate(tmp_path / "a.flac", (tmp_path / "a.flac").stat().st_size // 2)
    assert "a.flac: the file was cut short" in jianpu_with("libsndfile", "diff", "a.flac", "a.flac")


@pytest.mark.parametrize("decoder", DECODERS)
def test_a_full_disk_is_not_blamed_on_the_recording(jianpu_with, tmp_path, decoder):
    encode(tmp_path, "a.ogg")
    said = jianpu_with(decoder, "diff", "sine.wav", "a.ogg", status=1,
                       wrapper=["/bin/sh", "-c", 'ulimit -f 64; exec "$@"', "sh"])
    assert "cannot write scratch files" in said and "File too large" in said


def test_a_program_that_hangs_is_ended(jianpu_with):
    script = f"while echo warning; do {shutil.which('sleep')} 0.5; done"
    said = jianpu_with("sox", "diff", "sine.wav", "tune.jly", script=script, status=1)
    assert "tune.jly: unknown or damaged" in said
