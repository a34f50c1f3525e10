import pytest
from shapely import box

from channel_letter.outputs.job_mark import ENDINGS, read_mark
from channel_letter.outputs.measures import fit_shown
from channel_letter.outputs.preview import preview_svg
from channel_letter.outputs.programs import program_files
from signs import made, shapes, whole

EVERYTHING = dict.fromkeys(("faces", "backs", "job_sheet", "csv", "leds", "mounting", "templates"), True)
EVERYTHING |= dict.fromkeys(("returns", "tapes", "outlines", "proof"), True)


@pytest.mark.parametrize("decimal_comma", [False, True])
def test_every_file_gives_back_the_programs_mark_whatever_the_letters_are_called(tmp_path, decimal_comma):
    batch = shapes(box(0, 0, 80, 250), name="channel-letter-job:000000,#000000")
    job = whole(batch, **EVERYTHING)
    files = made(batch, decimal_comma=decimal_comma, **EVERYTHING)[0] | {"preview.svg": preview_svg(job)}
    assert set(files) == set(ENDINGS)
    [files["sign.gcode"]] = program_files(job, tmp_path / "sign.gcode", {}).values()
    for ending, content in files.items():
        (tmp_path / ending).write_bytes(content if isinstance(content, bytes) else content.encode())
        assert read_mark(tmp_path / ending) == job.mark, ending


def test_a_file_with_no_mark_has_none(tmp_path):
    (tmp_path / "job.csv").write_text("piece,name\r\n1,#ABCDEF\r\n")
    assert [read_mark(path) for path in (tmp_path / "job.csv", tmp_path / "gone.svg", tmp_path)] == [None] * 3


def test_the_fit_is_rounded_up_to_the_digits_that_it_deserves():
    shown = [fit_shown(mm, "mm") for mm in (0, 0.3, 0.31, 1.92, 2.1, 134, 77)]
    assert shown == ["0.1", "0.3", "0.4", "2.0", "3", "140", "80"]
    assert [fit_shown(mm, "in") for mm in (0.1, 1.0, 6.0)] == ["0.01", "0.04", "0.3"]
