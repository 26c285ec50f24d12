"""Reads a printed page back from its SVG: the signs, where they lie, and which of them overlap."""
import unicodedata
import xml.etree.ElementTree as ET
from dataclasses import dataclass, field

import numpy as np

SVG = "{http://www.w3.org/2000/svg}"
# Helvetica's widths for the characters from space to tilde, in thousandths of the font's size.
WIDTHS = dict(zip(map(chr, range(32, 127)), map(int, """
278 278 355 556 556 889 667 191 333 333 389 584 278 333 278 278 556 556 556 556 556 556 556 556
556 556 278 278 584 584 584 556 1015 667 667 722 722 667 611 778 722 278 500 667 556 833 722 778
667 778 722 667 611 722 667 944 667 667 611 278 278 278 469 556 333 556 556 500 556 556 278 556
556 222 222 500 222 833 556 556 556 556 333 500 278 556 500 722 500 500 500 334 260 334 584
""".split())))
DIGIT_HEIGHT = 0.71
TOLERANCE = 0.4  # pixels; letters have at least this much white at their sides


@dataclass
class Sign:
    role: str
    box: tuple  # left, top, right, bottom
    text: str = None
    size: float = None
    outline: list = field(default_factory=list)  # of a curve, whose box is mostly empty

    @property
    def x(self):
        return (self.box[0] + self.box[2]) / 2

    @property
    def y(self):
        return self.box[3]


def width_in_ems(character):
    if unicodedata.combining(character):
        return 0
    if unicodedata.east_asian_width(character) in "WF":
        return 1
    return WIDTHS.get(unicodedata.normalize("NFD", character)[0], 500) / 1000


def text_sign(element):
    x, y, size = (float(element.get(name)) for name in ("x", "y", "font-size"))
    width = size * sum(map(width_in_ems, element.text))
    left = x - width * {"start": 0, None: 0.5, "end": 1}[element.get("text-anchor")]
    # A wide comma or full stop has its ink in the left half of its square.
    last = element.text[-1]
    blank = size / 2 if width_in_ems(last) == 1 and unicodedata.category(last)[0] == "P" else 0
    return Sign(element.get("class"), (left, y - DIGIT_HEIGHT * size, left + width - blank, y),
                element.text, size)


def sign_of(element):
    def numbers(*names):
        return (float(element.get(name)) for name in names)
    role, tag = element.get("class"), element.tag.removeprefix(SVG)
    if tag == "text":
        return text_sign(element)
    if tag == "rect":
        x, y, width, height = numbers("x", "y", "width", "height")
        return Sign(role, (x, y, x + width, y + height))
    if tag == "circle":
        x, y, radius = numbers("cx", "cy", "r")
        return Sign(role, (x - radius, y - radius, x + radius, y + radius))
    assert tag in ("polyline", "polygon")
    points = [tuple(map(float, point.split(","))) for point in element.get("points").split()]
    xs, ys = zip(*points)
    return Sign(role, (min(xs), min(ys), max(xs), max(ys)), outline=points)


def ink(sign):
    """Boxes that cover a sign. A curve gives a point for each pixel of its length."""
    if not sign.outline:
        return np.array([sign.box])
    points = np.array(sign.outline)
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    x, y = (np.interp(np.arange(0, along[-1] + 1), along, column) for column in points.T)
    return np.c_[x, y, x, y]


def meeting(boxes, others):
    """A matrix that says which of `boxes` reach into which of `others`."""
    left, top, right, bottom = boxes.T[:, :, None] + TOLERANCE * np.c_[[1, 1, -1, -1]][:, None]
    return ((left < others[:, 2]) & (top < others[:, 3]) &
            (others[:, 0] < right) & (others[:, 1] < bottom))


def may_touch(a, b):
    """The lines of one bracket or symbol meet, and a tie inside a chord crosses bar lines."""
    is_one_sign = a.role == b.role and a.text is None and b.text is None and a.role != "octave"
    return is_one_sign or {a.role, b.role} == {"tie", "bar"}


class Page:
    def __init__(self, svg):
        root = ET.fromstring(svg)
        assert root.tag == f"{SVG}svg"
        self.width, self.height = float(root.get("width")), float(root.get("height"))
        self.groups = [[sign_of(element) for element in group] for group in root.iter(f"{SVG}g")]
        self.systems = self.groups[1:]

    def signs(self, role):
        return [sign for group in self.groups for sign in group if sign.role == role]

    def texts(self, role):
        return [sign.text for sign in self.signs(role) if sign.text]

    def digits(self):
        return "".join(self.texts("note"))

    def faults(self):
        """Signs that overlap or leave the paper, and systems that reach into the one before."""
        found, bottom = [], 0
        for group in filter(None, self.groups):
            boxes = np.array([sign.box for sign in group])
            if boxes[:, 1].min() < bottom or boxes.min() < 0 or boxes[:, 2].max() > self.width:
                found.append(f"the system below {bottom} leaves its room")
            bottom = boxes[:, 3].max()
            for first, second in np.argwhere(np.triu(meeting(boxes, boxes), 1)):
                a, b = group[first], group[second]
                if not may_touch(a, b) and meeting(ink(a), ink(b)).any():
                    found.append(f"{a.role} {a.text} and {b.role} {b.text} at {b.x:.0f},{b.y}")
        return found + ["the page is too short"] * int(bottom > self.height)
