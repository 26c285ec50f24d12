"""Help, examples and abstractions as they are drawn."""
from itertools import combinations

import pytest

from patch_files import areas, read
from places import ROOT

PATCHES = sorted(path for folder in ("abstractions", "examples", "help")
                 for path in (ROOT / folder).rglob("*.pd"))
each_patch = pytest.mark.parametrize("path", PATCHES, ids=lambda path: path.name)


@each_patch
def test_no_boxes_overlap(path):
    assert [(window.name, a.name, b.name) for window in read(path).with_subpatches()
            for a, b in combinations(areas(window), 2)
            if max(a.left, b.left) < min(a.right, b.right)
            and max(a.top, b.top) < min(a.bottom, b.bottom)] == []


@each_patch
def test_no_box_is_cut_off_by_its_window(path):
    """Only a reference may need scrolling down."""
    assert [(window.name, area.name) for window in read(path).with_subpatches()
            for area in areas(window) if min(area.left, area.top) < 0 or area.right > window.width
            or area.bottom > window.height and window.name != "reference"] == []
