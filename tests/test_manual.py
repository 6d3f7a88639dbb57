"""The library's page covers the whole public API, and the manual's links lead somewhere."""

import dataclasses
import inspect
import re
from pathlib import Path

import pytest

import solver

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
LIBRARY = (ROOT / "docs/library.md").read_text()


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def entry(name):
    """What the library's page says of a class: its section, the table that it heads, or its row."""
    patterns = rf"^### `{name}\(.*?(?=^#)", rf"^\| `{name}` \|[^\n]*\n\|-.*?\n\n", rf"^\| `{name}` \|[^\n]*"
    found = [re.search(pattern, LIBRARY, re.MULTILINE | re.DOTALL) for pattern in patterns]
    assert any(found), f"docs/library.md has no entry for {name}"
    return next(match[0] for match in found if match)


def arguments(function):
    return [(each.name, each.kind, each.default) for each in inspect.signature(function).parameters.values()]


@pytest.mark.parametrize("name", [name for name in solver.__all__ if name[0].islower() or name == "Equation"])
def test_the_reference_gives_each_signature(name):
    shown = re.findall(rf"`{name}\(([^`]*)\)`", LIBRARY)
    assert arguments(getattr(solver, name)) in [arguments(eval(f"lambda {each}: None")) for each in shown]


@pytest.mark.parametrize("name", [name for name in solver.__all__ if name[0].isupper()])
def test_the_reference_names_each_class_with_its_attributes(name):
    kind = getattr(solver, name)
    attributes = set()
    if dataclasses.is_dataclass(kind):
        attributes = {*dir(kind), *(field.name for field in dataclasses.fields(kind))}
    named = set(re.findall(r"`(?:\w+\.)?(\w+)[`(]", entry(name)))
    assert {each for each in attributes if not each.startswith("_")} <= named


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert not broken


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text()] == []
