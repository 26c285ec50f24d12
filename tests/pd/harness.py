"""Builds a patch, runs it in a real `pd -batch`, and returns its sound, messages and errors.

    patch = Patch()
    envelope = patch.obj("jp.adsr~")
    patch.at(10.5, envelope, "0.8 100")
    patch.record(envelope)
    patch.watch("state", (envelope, 1))
    result = patch.run(200)
    result.audio[0], result.messages["state"]

A source is a box, or (box, outlet). Every run has a timeout and must reach its end marker.
"""
import functools
import os
import re
import subprocess
import tempfile
from collections import defaultdict, namedtuple
from pathlib import Path

import numpy as np

from places import PD, ROOT

BATCH_FLAGS = "-batch -nogui -noaudio -nomidi -noprefs -nrt -stderr".split()
ERROR = re.compile(r"^error|couldn't create|connection failed|stack overflow|consistency check"
                   r"|Sanitizer|runtime error")
END = "end-of-test"

# `atoms` starts with the selector, unless that is `list` or `float`.
Message = namedtuple("Message", "ms atoms")
Result = namedtuple("Result", "audio messages errors log")


def escape(text):
    """Box text as a patch file stores it. Write \\, for a comma inside a symbol."""
    return re.sub(r"(?<!\\)([,;])", r" \\\1 ", text).replace("$", "\\$")


def symbol(path):
    """A path as one atom of box text."""
    return re.sub(r"([ ,;])", r"\\\1", str(path))


class Canvas:
    """Boxes and wires. `sources` feed inlets 0, 1, ...; None skips an inlet."""

    def __init__(self):
        self.boxes, self.wires = [], []

    def obj(self, text, *sources):
        return self._add(f"#X obj 0 0 {escape(text)};", sources)

    def msg(self, text, *sources):
        return self._add(f"#X msg 0 0 {escape(text)};", sources)

    def subpatch(self, canvas, *sources, name="sub"):
        """For [block~] and [switch~]. Its inlets and outlets all lie at x = 0: use one of each,
        and [send] for the rest."""
        body = "\n".join(canvas.boxes + canvas.wires)
        return self._add(f"#N canvas 0 0 400 300 {name} 0;\n{body}\n#X restore 0 0 pd {name};",
                         sources)

    def connect(self, source, sink, inlet=0):
        box, outlet = source if isinstance(source, tuple) else (source, 0)
        self.wires.append(f"#X connect {box} {outlet} {sink} {inlet};")

    def cue(self, ms):
        """A bang at an exact logical time. Cues of one time fire in the order they were made."""
        return self.obj(f"cue t{float(ms)!r}")

    def at(self, ms, sink, text, inlet=0):
        """Sends a message. With no sink the text names its receiver: "; pd dsp 0"."""
        message = self.msg(text, self.cue(ms))
        if sink is not None:
            self.connect(message, sink, inlet)

    def watch(self, name, source):
        self.obj(f"probe {name}", source)

    def text(self):
        return "\n".join(["#N canvas 0 0 400 300 12;"] + self.boxes + self.wires) + "\n"

    def _add(self, line, sources):
        self.boxes.append(line)
        for inlet, source in enumerate(sources):
            if source is not None:
                self.connect(source, len(self.boxes) - 1, inlet)
        return len(self.boxes) - 1


class Patch(Canvas):
    """The top canvas of a test. Run it once."""

    def __init__(self):
        super().__init__()
        self.files = {}  # name: text or bytes, written beside the patch
        self._recorded, self._saved = [], []
        self._load = self.obj("loadbang")

    def array(self, name, values):
        """An array that holds these values before time 0."""
        self.files[f"{name}.raw"] = np.asarray(values, "<f4").tobytes()
        self.obj(f"table {name} {len(values)}")
        self.obj("soundfiler", self.msg(f"read -raw 0 1 4 l {name}.raw {name}", self._load))

    def record(self, source):
        """The signal from time 0 becomes result.audio[0], the next one [1], and so on."""
        self._recorded.append(source)

    def save(self, name):
        """The array, as it is at the end, becomes result.audio[name]."""
        self._saved.append(name)

    def run(self, ms, rate=48000, dsp=True, errors=0, folder=None, **options):
        """Runs for `ms`, closes the patch (so that free methods run) and quits.

        `errors` is how many error lines are due; None allows any. `folder` keeps the files.
        The other options are those of run_pd.
        """
        arrays = self._finish(ms, rate, dsp)
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(folder or scratch)
            write_files(folder, {**self.files, "test.pd": self.text(), "end.pd": _ending()})
            patches = ["-open", folder / "test.pd", "-open", folder / "end.pd"]
            done = run_pd(patches, rate, **options)
            log = done.stderr
            assert done.returncode == 0 and END in log, f"Pd ended with {done.returncode}:\n{log}"
            found = [line for line in log.splitlines() if ERROR.search(line)]
            assert errors is None or len(found) == errors, f"{errors} errors were due:\n{log}"
            audio = {key: read_wav(folder / f"{name}.wav")[0][:, 0] for key, name in arrays.items()}
        return Result(audio, _parse_probes(done.stdout), found, log)

    def _finish(self, ms, rate, dsp):
        arrays = {name: name for name in self._saved}
        for index, source in enumerate(self._recorded):
            arrays[index] = f"recorded{index}"
            self.obj(f"table {arrays[index]} {round(ms * rate / 1000)}")
            self.connect(self._load, self.obj(f"tabwrite~ {arrays[index]}", source))
        if dsp:
            self.msg("; pd dsp 1", self._load)
        end = ms + 128000 / rate  # the last samples are computed up to a tick later
        writer = self.obj("soundfiler")
        for name in arrays.values():
            self.at(end, writer, f"write -wave -bytes 4 {name}.wav {name}")
        self.at(end, None, f"; {END} bang")
        return arrays


def write_files(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)


def _ending():
    """A patch of its own, since a patch cannot close itself."""
    canvas = Canvas()
    steps = canvas.obj("t b b b", canvas.obj("delay 0", canvas.obj(f"r {END}")))
    canvas.msg("; pd-test.pd menuclose 1", (steps, 2))
    canvas.obj(f"print {END}", (steps, 1))
    canvas.msg("; pd quit", steps)
    return canvas.text()


@functools.cache
def _sanitizer_runtime():
    return subprocess.check_output(["cc", "-print-file-name=libasan.so"], text=True).strip()


def run_pd(arguments, rate=48000, timeout=60, sanitized=False, env=None, wrapper=(), flags=()):
    """Starts Pd with the library and the probes. `sanitized` loads the ASan and UBSan build;
    `wrapper` is a command that runs Pd, such as prlimit; `flags` go before the patches."""
    env = {**os.environ, **(env or {})}
    library = ["-path", ROOT]
    if sanitized:
        library = ["-lib", ROOT / "build/sanitized/jianpu"]
        env.update(LD_PRELOAD=_sanitizer_runtime(),
                   LSAN_OPTIONS=f"suppressions={ROOT}/tests/pd/pd-leaks.supp:print_suppressions=0")
    command = [*wrapper, PD, *BATCH_FLAGS, "-r", rate, *library,
               "-lib", ROOT / "build/probe/probe", *flags, *arguments]
    return subprocess.run([str(word) for word in command], stdin=subprocess.DEVNULL, env=env,
                          capture_output=True, timeout=timeout, errors="replace", encoding="utf-8")


def selectors(name):
    """The messages that an object takes, as Pd itself lists them."""
    patch = Patch()
    patch.obj(name, patch.obj("selectors", patch.cue(0)))
    found = [message.atoms[0] for message in patch.run(0).messages["selectors"]]
    assert found
    return found


def _parse_probes(output):
    messages = defaultdict(list)
    for line in output.split("\n")[:-1]:
        name, ms, *fields = line.split("\t")
        atoms = [float(field[1:]) if field[0] == "f" else field[1:] for field in fields]
        messages[name].append(Message(float(ms), atoms[atoms[0] in ("list", "float"):]))
    return messages


def read_wav(path):
    """Returns (samples as float64, a column for each channel; the sample rate)."""
    data, chunks, place = Path(path).read_bytes(), {}, 12
    while place + 8 <= len(data):
        size = int.from_bytes(data[place + 4:place + 8], "little")
        chunks[data[place:place + 4]] = data[place + 8:place + 8 + size]
        place += 8 + size + size % 2
    header = np.frombuffer(chunks[b"fmt "], "<u2").tolist()
    kind = header[12] if header[0] == 0xFFFE else header[0]
    channels, rate, width = header[1], header[2] + (header[3] << 16), header[7] // 8
    if kind == 3:
        samples = np.frombuffer(chunks[b"data"], f"<f{width}").astype(float)
    else:
        padded = np.zeros((len(chunks[b"data"]) // width, 4), np.uint8)
        padded[:, 4 - width:] = np.frombuffer(chunks[b"data"], np.uint8).reshape(-1, width)
        samples = padded.view("<i4") / 2.0**31
    return samples.reshape(-1, channels), rate


def error_db(actual, expected):
    """RMS of the difference, relative to the RMS of what was expected."""
    return 10 * np.log10(np.sum((actual - expected)**2) / np.sum(expected**2) + 1e-300)
