"""The manual's links, and the pages that patches and sources name."""
import re

import pytest

from places import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text("utf-8"), flags=re.M | re.S)


def links(page):
    """The file and the anchor of each link within the project."""
    for target in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        if "://" not in target:
            name, _, anchor = target.partition("#")
            yield (page.parent / name).resolve() if name else page, anchor


def anchors(page):
    """The anchors that GitHub makes of the page's headings."""
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)$", prose(page), re.M)}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_each_link_leads_to_a_file_and_a_heading(page):
    for target, anchor in links(page):
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_each_page_is_listed_in_a_readme():
    readmes = [ROOT / "README.md", ROOT / "docs/internals/README.md"]
    listed = {target for readme in readmes for target, _ in links(readme)}
    assert set(ROOT.glob("docs/**/*.md")) - listed == set()


def test_each_page_that_a_patch_or_source_names_exists():
    patterns = ["help/*.pd", "examples/**/*.pd", "externals/**/*.[ch]", "mk/*.mk", "tools/*.sh"]
    named = {name for pattern in patterns for path in ROOT.glob(pattern)
             for name in re.findall(r"docs/[\w/-]+\.md", path.read_text("utf-8"))}
    assert "docs/notation.md" in named
    assert {name for name in named if not (ROOT / name).exists()} == set()
