"""A job's warnings are few, and the costliest come first."""

from channel_letter.base.errors import Cost, Notice
from channel_letter.job import Order, make_job
from channel_letter.machine.profile import load_machine
from channel_letter.notices import digest
from drawings import read_svg

CRUMBS = "".join(f'<rect id="rect{at}" x="{300 + 20 * at}" width="1" height="{1 + at / 50}"/>' for at in range(20))
GAPS = "".join(f'<path fill="none" stroke="red" d="M{x + gap} 400h90v90H{x}V400"/>' for x, gap in ((0, 1), (200, 3)))


def warnings():
    drawing = read_svg(f'<rect width="60" height="300"/><rect id="old" display="none"/>{CRUMBS}{GAPS}')
    return make_job(drawing, Order(load_machine())).notices


def test_the_costliest_come_first_and_remarks_last():
    given = [Notice("remark", routine=True), Notice("work", cost=Cost.WORK), Notice("size", cost=Cost.SIGN)]
    assert [notice.text for notice in digest(given * 2)] == ["size", "work", "remark"]
    assert digest(digest(given)) == digest(given)


def test_each_kind_is_said_once_with_a_count_and_the_worst_places():
    found = warnings()
    (small,) = [notice for notice in found if "too small or thin" in notice.text]
    assert small.text.startswith("20 outlines")
    assert '"Shape 21" at (680.5, 0.7)' in small.text
    assert "and 17 more" in small.text
    assert len(small.places) == 20
    (gaps,) = [notice.text for notice in found if "are open" in notice.text]
    assert "3.0 mm at (203.0, 400.0), 1.0 mm at (1.0, 400.0)" in gaps
    assert (found[-1].routine, len(found) <= 5) == (True, True)


def test_a_shop_that_works_in_inches_reads_them(monkeypatch):
    monkeypatch.setenv("CHANNEL_LETTER_UNITS", "in")
    texts = " ".join(notice.text for notice in warnings())
    assert "0.118 in at (7.992, 15.748) in" in texts
    assert " mm" not in texts
