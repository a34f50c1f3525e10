"""The manual's links lead somewhere, and its Spanish keeps step with its English."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")), *sorted((ROOT / "firmware").rglob("*.md"))]
SPANISH = sorted((ROOT / "docs" / "es").glob("*.md"))


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for target in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if "://" not in target:
            file, _hash, anchor = target.partition("#")
            yield (page.parent / file).resolve() if file else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_to_a_file_and_a_heading(page):
    broken = [
        f"{file.name}#{anchor}"
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]
    assert not broken


def test_every_page_and_picture_is_linked_to():
    reached = {file for page in PAGES for file, _anchor in links(page) if file != page}
    assert not {file for file in (ROOT / "docs").rglob("*") if file.is_file()} - reached


def pages_by_reader():
    """The names of the pages in docs/, under each reader in the README's table."""
    pages, reader = {}, None
    for named, cell in re.findall(r"(?m)^\|([^|]*)\|([^|]*)\|", prose(ROOT / "README.md").partition("## Manual")[2]):
        reader = named.strip() or reader
        pages.setdefault(reader, set()).update(re.findall(r"\(docs/([\w-]+\.md)", cell))
    return pages


def test_every_page_has_one_reader():
    listed = sorted(name for names in pages_by_reader().values() for name in names)
    assert listed == sorted(page.name for page in (ROOT / "docs").glob("*.md") if page.name != "guia.md")


def test_all_pages_but_the_programmers_are_in_spanish_and_in_its_guide():
    wanted = {name for reader, names in pages_by_reader().items() if reader != "the programmer" for name in names}
    assert {page.name for page in SPANISH} == wanted
    assert set(SPANISH) <= {file for file, _anchor in links(ROOT / "docs" / "guia.md")}


def outline(page):
    """What a translation must keep: the headings' levels, the numbered steps, the tables' rows and the flags."""
    return re.findall(r"(?m)^(#+|\d+\.|\|) ", prose(page)), set(re.findall(r"--[a-z][a-z-]+", prose(page)))


@pytest.mark.parametrize("page", SPANISH, ids=lambda page: page.name)
def test_a_spanish_page_keeps_step_with_the_english(page):
    assert outline(page) == outline(ROOT / "docs" / page.name)
