"""Sends timed messages to a [jp.score], and sorts out what comes back."""
from collections import namedtuple

from harness import Patch

OUTLETS = ("notes", "midi", "reports", "end")
SAMPLE_MS = 1 / 96  # at the highest usual rate
TWO_BARS = "4=60 1 2 3 4 | 1 2 3 4"
C, D, E, F, G, A, B = 40, 42, 44, 45, 47, 49, 51

Note = namedtuple("Note", "ms key volume duration part")
Midi = namedtuple("Midi", "ms pitch velocity channel")


class Performance:
    """perform(...) gives one. Every one is checked for hung and doubled MIDI notes."""

    def __init__(self, result, ms):
        self.errors, self.log = result.errors, result.log
        messages = result.messages
        self.notes = [Note(time, *atoms[:4]) for time, atoms in messages["notes"] if time < ms]
        self.words = [atoms[4:] for time, atoms in messages["notes"] if time < ms]
        self.midi = [Midi(time, *atoms) for time, atoms in messages["midi"]]
        self.all_reports = [message for message in messages["reports"] if message.ms < ms]
        self.ends = [message.ms for message in messages["end"]]
        self.onsets = [note.ms for note in self.notes]
        self.keys = [note.key for note in self.notes]
        self.durations = [note.duration for note in self.notes]
        self.offs = [event.ms for event in self.midi if event.velocity == 0]
        assert_balanced(self.midi)

    def reports(self, selector):
        """[time, arguments...] for each."""
        return [[ms, *atoms[1:]] for ms, atoms in self.all_reports if atoms[0] == selector]

    def times(self, selector):
        return [report[0] for report in self.reports(selector)]


def assert_balanced(midi):
    sounding = set()
    for event in midi:
        note = event.pitch, event.channel
        assert (note in sounding) == (event.velocity == 0), f"{event} is out of turn"
        sounding ^= {note}
    assert not sounding, f"hung notes: {sounding}"


def watched_score(patch, box="jp.score"):
    score = patch.obj(box)
    for outlet, name in enumerate(OUTLETS):
        patch.watch(name, (score, outlet))
    return score


def perform(score, cues, ms, files=None, build=None, box="jp.score", **options):
    """Loads the text `score` from score.jly, unless it is None, and sends `cues`: {ms: message}.
    build(patch, the object) may add to the patch. The options are those of Patch.run."""
    patch = Patch()
    target = watched_score(patch, box)
    patch.files.update(files or {})
    if score is not None:
        patch.files["score.jly"] = score
        patch.at(0, target, "read score.jly")
    for time, text in cues.items():
        patch.at(time, target, text)
    if build:
        build(patch, target)
    return Performance(patch.run(ms, dsp=False, **options), ms)
