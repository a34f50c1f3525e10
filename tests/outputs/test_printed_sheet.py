"""The job sheet as Chromium lays it out and prints it."""

import shutil
import subprocess
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

from channel_letter.base import language
from orders import ELL, TEE, bend, path, svg
from signs import bracketed, lettered, made, serif, whole

LABELS = """svg => [...svg.querySelectorAll('text[x], tspan')].map(text => {
    const box = text.getBoundingClientRect(), frame = svg.getBoundingClientRect();
    return {words: text.textContent, x: [box.left, box.right], y: [box.top, box.bottom],
            inside: box.left >= frame.left && box.right <= frame.right && box.top >= frame.top
                    && box.bottom <= frame.bottom};
})"""


@pytest.fixture(scope="module")
def page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        yield browser.new_page()
        browser.close()


def printed(page, folder, paper):
    page.pdf(path=folder / "sheet.pdf", format=paper)
    text = subprocess.run(["pdftotext", "-layout", folder / "sheet.pdf", "-"], capture_output=True, text=True).stdout
    return text.split("\f")[:-1]


def overlap(one, other):
    return all(min(one[axis][1], other[axis][1]) - max(one[axis][0], other[axis][0]) > 0.5 for axis in "xy")


@pytest.mark.parametrize(
    ("units", "paper", "tongue"), [("mm", "A4", "en"), ("in", "Letter", "en"), ("mm", "Letter", "es")]
)
def test_sixty_notches_stay_legible_in_print(page, tmp_path, monkeypatch, units, paper, tongue):
    monkeypatch.setenv("LANGUAGE", tongue)
    language.forget()
    job = bracketed()
    (piece,) = job.run.pieces
    assert len(piece.folds) >= 60
    page.set_content(made(job, job_sheet=True, output_units=units)[0]["job.html"])
    sketch, *rows = (svg.evaluate(LABELS) for svg in page.query_selector_all(".letter svg"))
    scale = page.evaluate("document.querySelector('.letter .wall').getScreenCTM().a") * 25.4 / 96
    at_mm, ways = np.array([(fold.at_mm, np.sign(fold.fold_deg)) for fold in piece.folds]).T
    within_a_bracket = np.convolve((np.diff(at_mm) * scale < 3) & (np.diff(ways) == 0), [1, 1]) == 2
    assert {int(label["words"]) for label in sketch} == {1, *(np.flatnonzero(~within_a_bracket) + 1)}
    for labels in (sketch, *rows):
        assert all(label["inside"] for label in labels)
        assert not [(one["words"], other["words"]) for one, other in combinations(labels, 2) if overlap(one, other)]

    tops = page.eval_on_selector_all(".folds", "tables => tables.map(table => table.offsetTop)")
    assert len(set(tops)) == 1 < len(tops)  # side by side
    pages = printed(page, tmp_path, paper)
    (folding,) = [words for words in pages if " 1: H" in words]
    assert folding.count("°") == len(piece.folds)  # the drawing and its whole table share a page
    assert len(pages) <= 3


@pytest.mark.parametrize("units", ["mm", "in"])
def test_each_letter_has_one_page_with_all_its_pieces(page, tmp_path, units):
    job = lettered("serif", 300, "Aig", drains="back")
    page.set_content(made(job, job_sheet=True, output_units=units)[0]["job.html"])
    pages = [words for words in printed(page, tmp_path, "Letter") if "cut length" in words]
    letters = [job.drawing.outlines[strip.outline].letter for strip in job.strips for _piece in strip.pieces]
    assert [words.count("cut length") for words in pages] == list(Counter(letters).values())
    assert sum(words.count("°") for words in pages) == sum(len(piece.folds) for piece in job.run.pieces)
    assert all(whole(job, output_units=units).mark in words for words in pages)


def test_long_names_do_not_widen_the_page(page):
    job = serif("g")
    html = made(job, job_sheet=True)[0]["job.html"]
    page.set_content(html.replace("g 1", "W" * 200).replace("default", "W" * 80))
    assert page.evaluate("document.body.scrollWidth") <= 184 / 25.4 * 96 + 1


def test_numbers_spare_a_flat_tagline_and_labels_show_the_whole_coil(page, tmp_path):
    ring, dash = "M0 0V200H140V0ZM40 40H100V160H40Z", "M-200 230V310H400V230Z"
    shapes = [path("O", ring, 20), path("L", ELL, 200), path("T", TEE, 3000), path("tag", dash, 0, "#444444")]
    styles = ["--part", "tag:build=flat", "--part", "T:stock=aluminium-0.040x5in,return-colour=#112233"]
    bend(tmp_path / "sign.svg", svg(*shapes), "--job-sheet", *styles)
    page.set_content((tmp_path / "sign-job.html").read_text(encoding="utf-8"))
    page.add_style_tag(content=".labels { width: 184mm }")  # as they print
    box = page.locator("svg [style*='#444444']").first.bounding_box()
    tagline = {"x": (box["x"], box["x"] + box["width"]), "y": (box["y"], box["y"] + box["height"])}
    numbers = page.locator("svg").first.evaluate(LABELS)
    assert len(numbers) == 4 and not any(overlap(number, tagline) for number in numbers)
    assert page.locator(".label", has_text="aluminium-0.040x5in").filter(has_text="#112233").count() == 1
    assert page.locator(".label p").evaluate_all("lines => lines.every(p => p.scrollWidth <= p.clientWidth)")
