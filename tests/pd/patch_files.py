"""Reads saved patches: their boxes, their wires, and where Pd draws them at font size 12."""
import re
from collections import namedtuple

from places import ROOT

CHARACTER, LINE, DEFAULT_COLUMNS = 7, 16, 60
ATOMS = ("floatatom", "symbolatom", "listbox")

# `text` is as it is shown, and `inside` is a subpatch's window.
Box = namedtuple("Box", "kind x y text columns inside")
Area = namedtuple("Area", "left top right bottom name")


class Window:
    def __init__(self, name, width, height):
        self.name, self.width, self.height = name, width, height
        self.boxes, self.wires, self.size_on_parent = [], [], None

    def with_subpatches(self):
        yield self
        for box in self.boxes:
            if box.inside and box.text != "graph":
                yield from box.inside.with_subpatches()


def read(path):
    stack = []
    for record in re.split(r"(?<!\\);\n", path.read_text("utf-8"))[:-1]:
        record, columns = re.fullmatch(r"(.*?)(?:(?<!\\), f (\d+))?", record, re.S).groups()
        tag, kind, *fields = re.split(r"(?<!\\)\s+", record)
        if tag == "#N":
            stack.append(Window(fields[4] if stack else path.name, int(fields[2]), int(fields[3])))
        elif kind == "connect":
            stack[-1].wires.append((int(fields[0]), int(fields[2])))
        elif kind == "coords" and fields[6] != "0":
            stack[-1].size_on_parent = int(fields[4]), int(fields[5])
        elif kind in ("obj", "msg", "text", "restore", *ATOMS):
            inside = stack.pop() if kind == "restore" else None
            text = " ".join(field.replace("\\ ", "\xa0") for field in fields[2:])
            text = re.sub(r"\\(.)", r"\1", re.sub(r" ?\\([,;])", r"\1", text))
            stack[-1].boxes.append(Box(kind, int(fields[0]), int(fields[1]), text,
                                       int(columns or 0), inside))
    return stack[0]


def _text_size(box):
    """Pd breaks a line at a semicolon, and at the last space that fits."""
    limit, lines = box.columns or DEFAULT_COLUMNS, []
    for rest in re.findall(r"[^;]*;|[^;]+", box.text):
        rest = rest.strip()
        while len(rest) > limit:
            cut = rest.rfind(" ", 0, limit)
            lines.append(rest[:cut] if cut > 0 else rest[:limit])
            rest = rest[len(lines[-1]):].lstrip()
        lines.append(rest)
    widest = max(map(len, lines), default=0)
    if box.kind == "text":
        return CHARACTER * widest, LINE * len(lines)
    return CHARACTER * (box.columns or max(widest, 3)) + 4, LINE * len(lines) + 4


def _size(box):
    name, *fields = box.text.split(" ")
    if box.kind in ATOMS:
        return CHARACTER * int(name) + 4, LINE + 4
    if box.kind == "obj" and name in ("bng", "tgl"):
        return int(fields[0]), int(fields[0])
    if box.kind == "obj" and name in ("hsl", "vsl"):
        return int(fields[0]), int(fields[1])
    if box.kind == "obj" and name == "vradio":
        return int(fields[0]), int(fields[0]) * int(fields[3])
    inside = box.inside
    for path in ROOT / f"{name}.pd", ROOT / f"abstractions/{name}.pd":
        if box.kind == "obj" and path.is_file():
            inside = read(path)
    return inside and inside.size_on_parent or _text_size(box)


def _label(box):
    """The label to the right of a number box, a button or a toggle."""
    fields = box.text.split(" ")
    if box.kind in ATOMS and fields[3] == "1" and fields[4] != "-":
        return box.x + _size(box)[0] + 2, box.y + 2, fields[4]
    at = {"bng": 7, "tgl": 5}.get(fields[0])
    if box.kind == "obj" and at and fields[at] != "empty":
        return box.x + int(fields[at + 1]), box.y + int(fields[at + 2]) - LINE // 2, fields[at]
    return None


def areas(window):
    """What each box and label covers. A canvas is a background, and covers nothing."""
    for box in window.boxes:
        if box.kind == "obj" and box.text.startswith("cnv "):
            continue
        width, height = _size(box)
        yield Area(box.x, box.y, box.x + width, box.y + height, box.text)
        if label := _label(box):
            x, y, text = label
            yield Area(x, y, x + CHARACTER * len(text), y + LINE, text)
