import inkex
import pytest

from channel_letter.base.errors import Refusal
from menu import SHAPES, find, run

WINDOW = """<sodipodi:namedview xmlns:sodipodi="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd"
 xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" inkscape:cx="96" inkscape:cy="192" inkscape:zoom="2"/>"""


def draw(folder, more=""):
    (folder / "sign.svg").write_text(SHAPES.replace("</svg>", f"{more}</svg>"))
    return folder / "sign.svg"


def centres(drawing):
    boxes = [inkex.Path(data).bounding_box() for data in find(drawing, "//*[@ours:mark][@ours:version='1']/@d")]
    return [complex(box.center_x, box.center_y) for box in boxes]


def seam(drawing):
    """Where the first wall starts, in user units."""
    wall = inkex.load_svg(str(drawing)).getroot().xpath("//svg:path[@class='wall']")[0]
    start = wall.composed_transform().apply_to_point(wall.path[0].args)
    return complex(start.x, start.y)


@pytest.mark.parametrize("kind", ["seam", "notch", "no-notch"])
def test_marks_are_centred_on_the_selected_nodes(tmp_path, kind):
    drawing = draw(tmp_path)
    run("mark", drawing, "--selected-nodes=L:0:2", "--selected-nodes=L:0:4", kind=kind)
    assert centres(drawing) == pytest.approx([340 + 460j, 180 + 380j])
    assert find(drawing, "//@ours:mark") == [kind, kind]


def test_with_no_node_a_mark_is_in_the_middle_of_the_window_and_all_share_a_layer(tmp_path):
    drawing = draw(tmp_path, WINDOW)
    run("mark", drawing)
    run("mark", drawing)
    assert centres(drawing) == pytest.approx([50.8 + 101.6j] * 2)  # an inch across and two down
    assert len(set(find(drawing, "//*[@ours:mark]/@id"))) == 2
    assert len(find(drawing, "//*[@inkscape:groupmode='layer']")) == 1


def test_a_node_after_an_arc_is_not_guessed(tmp_path):
    drawing = draw(tmp_path, '<path id="a:b" d="M0 0H50A50 50 0 0 1 50 100H0Z m10 10 h20 v20z"/>')
    run("mark", drawing, "--selected-nodes=a:b:0:1", "--selected-nodes=a:b:1:2")
    assert centres(drawing) == pytest.approx([50, 30 + 30j])
    with pytest.raises(Refusal, match="drag it"):
        run("mark", drawing, "--selected-nodes=a:b:0:2")


@pytest.mark.parametrize(("node", "corner"), [(1, 100 + 460j), (3, 340 + 380j)])
def test_a_seam_mark_moves_the_seam(tmp_path, node, corner):
    drawing = draw(tmp_path)
    run("mark", drawing, f"--selected-nodes=L:0:{node}", kind="seam")
    run("preview", drawing, "--id=L")
    assert seam(drawing) == pytest.approx(corner, abs=3)
